import { clockReading, ROOM_C, trackOf, type ClockReading, type Move, type Track } from '#calibration';
import { clockDevice, fittedToMs, hardwareOf, trimEvents, type DeviceRecord } from '#control';
import { trimsBetween, unpackSpan, type TrimEvent } from '#devices';
import {
  seriesSample,
  type NamedRecord,
  type PackedSeries,
  type Series,
  type SeriesSample,
} from './series.js';
import { convertCodes, isTemperature, TEMPERATURE_HOLDS_MS } from './temperatures.js';

/** One device through a period, with a margin on both sides. */
export interface Timeline extends Series {
  record: NamedRecord;
  track: Track;
}

function movesOf(events: readonly TrimEvent[], samples: readonly SeriesSample[]): Move[] {
  // A move that a sample tells of came before that sample's reading.
  const shifts = events
    .filter(({ applied, shiftMs }) => applied && shiftMs !== 0)
    .map(({ earliestMs, latestMs, shiftMs }) => ({
      atMs: Math.max(earliestMs, latestMs - 1),
      byMs: shiftMs,
      own: true,
    }));
  const steps = samples
    .filter(({ stepMs }) => Number.isFinite(stepMs) && stepMs !== 0)
    .map(({ atMs, stepMs }) => ({ atMs: atMs - 1, byMs: stepMs, own: false }));
  return [...shifts, ...steps].sort((a, b) => a.atMs - b.atMs);
}

/** What trims and shifts had done by the newest refitted sample, as the workers summed it over the device's whole life. */
function ownMsByNewest({ state }: DeviceRecord, moves: readonly Move[]): number | undefined {
  const { summary } = state;
  if (summary?.offsetMs === undefined || summary.untrimmedOffsetMs === undefined) return undefined;
  const later = moves.filter(({ own, atMs }) => own && atMs >= fittedToMs(state)!);
  return later.reduce((ownMs, { byMs }) => ownMs - byMs, summary.offsetMs - summary.untrimmedOffsetMs);
}

/** Of one piece of hardware. */
function readingsOf(record: DeviceRecord, { samples, firstAtMs }: Series) {
  const events = trimEvents(record);
  const moves = movesOf(events, samples);
  const doubtful = events.filter(
    ({ shiftMs, earliestMs, latestMs }) => shiftMs !== 0 && earliestMs < latestMs,
  );
  // Samples hold the temperature that firmware computed, so the tables are read on their own scale.
  const rates = events.map((event) => ({ ...event, shiftMs: 0, toFirmwareC: undefined }));
  const trims = trimsBetween(clockDevice(record), rates, []);
  const newestMs = fittedToMs(record.state) ?? Infinity;

  const sums = {
    atMs: samples[0]?.atMs ?? 0,
    movedMs: 0,
    unknownMoves: 0,
    ownMs: 0,
    degreeMs: 0,
    measuredMs: 0,
  };
  let held = { atMs: -Infinity, tempC: samples.find(({ tempC }) => isTemperature(tempC))?.tempC ?? ROOM_C };
  let nextMove = 0;
  function advance(toMs: number, tempC: number): void {
    const { gainedMs, pendingMs } = trims(sums.atMs, toMs, held.tempC, tempC);
    // Only the fit can tell whether an update in doubt has taken effect. Counting half of it keeps the worst error smallest.
    sums.ownMs += gainedMs + pendingMs / 2;
    for (; nextMove < moves.length && moves[nextMove]!.atMs < toMs; nextMove++) {
      const { byMs, own } = moves[nextMove]!;
      sums.movedMs += byMs;
      if (own) sums.ownMs += byMs;
    }
    if (doubtful.some(({ earliestMs, latestMs }) => earliestMs < toMs && latestMs > sums.atMs))
      sums.unknownMoves++;
    sums.atMs = toMs;
  }

  const readings: ClockReading[] = [];
  let summedByNewestMs: number | undefined;
  for (const { atMs, tempC, offsetMs, stepMs } of samples) {
    advance(atMs, isTemperature(tempC) ? tempC : held.tempC);
    if (isTemperature(tempC)) {
      const spanMs = atMs - held.atMs;
      if (spanMs <= TEMPERATURE_HOLDS_MS) {
        sums.degreeMs += (spanMs * (tempC + held.tempC)) / 2;
        sums.measuredMs += spanMs;
      }
      held = { atMs, tempC };
    }
    if (stepMs === Infinity) sums.unknownMoves++;
    if (!Number.isNaN(offsetMs)) readings.push(clockReading(sums, offsetMs));
    if (atMs >= newestMs) summedByNewestMs ??= sums.ownMs;
  }

  // The sum began at the first sample that was read; the workers' sum tells what came before.
  const readFromBirth = samples[0]?.atMs === firstAtMs && record.state.prunedBeforeMs === null;
  const lifetimeMs = readFromBirth ? undefined : ownMsByNewest(record, moves);
  if (lifetimeMs !== undefined && readings.length > 0) {
    if (summedByNewestMs === undefined) advance(newestMs, held.tempC);
    const beforeMs = lifetimeMs - (summedByNewestMs ?? sums.ownMs);
    for (const reading of readings) reading.ownMs += beforeMs;
  }
  return { readings, moves };
}

/** A replacement is a reset of the clock, after which the trims and shifts count from nothing. */
function trackFrom(record: DeviceRecord, { samples, firstAtMs }: Series): Track {
  const resetsAtMs = samples.filter(({ stepMs }) => stepMs === Infinity).map(({ atMs }) => atMs - 1);
  let [readings, moves]: [ClockReading[], Move[]] = [[], []];
  for (const { record: hardware, ...period } of hardwareOf(record)) {
    const isIts = ({ atMs }: { atMs: number }) => atMs >= period.fromMs && atMs < period.toMs;
    const own = samples.filter(isIts);
    if (own.length === 0) continue;
    const hasItsStart = samples[0]!.atMs < period.fromMs;
    const part = readingsOf(hardware, { samples: own, firstAtMs: hasItsStart ? own[0]!.atMs : firstAtMs });
    const last = readings.at(-1);
    if (last) {
      resetsAtMs.push(period.fromMs - 1);
      for (const reading of part.readings) {
        reading.unknownMoves += last.unknownMoves + 1;
        for (const sum of ['movedMs', 'degreeMs', 'measuredMs'] as const) reading[sum] += last[sum];
      }
    }
    [readings, moves] = [readings.concat(part.readings), moves.concat(part.moves.filter(isIts))];
  }
  resetsAtMs.sort((a, b) => a - b);
  return trackOf(readings, moves, record.profile.settings.rtc.resolutionMs, resetsAtMs);
}

/** Heavy: an API calls it on a thread of its pool. */
export function timelineOf({ record, samples, firstAtMs }: PackedSeries): Timeline {
  const read = { samples: unpackSpan(samples, seriesSample), firstAtMs };
  convertCodes(record, read.samples);
  return { ...read, record, track: trackFrom(record, read) };
}
