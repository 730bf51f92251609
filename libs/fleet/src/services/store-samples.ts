import { indexBy } from '#calibration';
import { fillIn, type Rejections, type TimedReadings } from '#devices';
import {
  BLOCK_SAMPLES,
  endOfDayMs,
  type Block,
  type SampleRepository,
} from '../repositories/sample.repository.js';

/** What has become of one request's rows. */
export interface Receipt {
  /** The rows that brought something new. */
  accepted: SentSample[];
  duplicates: number;
  rejections: Rejections;
}

export interface SentSample {
  receipt: Receipt;
  /** Its place in the request. */
  index: number;
  deviceId: number;
  sample: TimedReadings;
  /** Of an accepted row, what was stored for its time. */
  before?: TimedReadings;
}

/** Bounds memory, since each row may bring a whole block into it. */
const MERGE_ROWS = 1000;

const inKeyOrder = (a: SentSample, b: SentSample) => a.deviceId - b.deviceId || a.sample.atMs - b.sample.atMs;

/** Each device's day, as a block of the samples that could simply be appended, and the rows that they came in. */
function daysOf(sent: readonly SentSample[]): (Block & { rows: SentSample[] })[] {
  const days: ReturnType<typeof daysOf> = [];
  for (const row of sent) {
    const { deviceId, sample } = row;
    let day = days.at(-1);
    if (day?.deviceId !== deviceId || day.untilMs < sample.atMs)
      days.push((day = { deviceId, untilMs: endOfDayMs(sample.atMs), samples: [], rows: [] }));
    // From a repeat or a full block on, the day's rows have to be merged.
    const goesOn = day.samples.length === day.rows.length && day.samples.at(-1)?.atMs !== sample.atMs;
    if (goesOn && day.samples.length < BLOCK_SAMPLES) day.samples.push(sample);
    day.rows.push(row);
  }
  return days;
}

/** Compares rows, which are in key order, with what is stored, and rewrites the blocks that they add to. */
async function merge(
  repository: SampleRepository,
  rows: readonly SentSample[],
  overwrite: boolean,
): Promise<void> {
  const blocks = await repository.blocksFor(
    rows.map(({ deviceId, sample }) => ({ deviceId, atMs: sample.atMs })),
  );
  const grown: Block[] = [];
  let next = 0;
  for (const block of blocks) {
    const stored = indexBy(block.samples, (sample) => sample.atMs);
    let hasGrown = false;
    while (rows[next]?.deviceId === block.deviceId && rows[next]!.sample.atMs <= block.untilMs) {
      const row = rows[next++]!;
      const { receipt } = row;
      receipt.rejections.attempt(row.index, () => {
        const before = stored.get(row.sample.atMs);
        const sample = before ? fillIn(before, row.sample, overwrite) : row.sample;
        if (!sample) return void receipt.duplicates++;
        stored.set(sample.atMs, sample);
        receipt.accepted.push({ ...row, before });
        hasGrown = true;
      });
    }
    if (hasGrown) grown.push({ ...block, samples: [...stored.values()].sort((a, b) => a.atMs - b.atMs) });
  }
  await repository.rewrite(grown);
}

/** Stores what is new, and notes each row on its receipt. The usual sample, later than the rest of its day, costs no read. */
export async function storeSamples(
  repository: SampleRepository,
  sent: readonly SentSample[],
  overwrite: boolean,
): Promise<void> {
  const days = daysOf(sent.toSorted(inKeyOrder));
  const refused = await repository.append(days);
  const rest: SentSample[] = [];
  for (const day of days) {
    const appended = refused.has(day) ? 0 : day.samples.length;
    day.rows.forEach((row, i) => (i < appended ? row.receipt.accepted : rest).push(row));
  }
  for (let from = 0; from < rest.length; from += MERGE_ROWS)
    await merge(repository, rest.slice(from, from + MERGE_ROWS), overwrite);
}
