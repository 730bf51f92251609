// Offsets that come from something other than the crystal.
import { DAY_MS, HOUR_MS } from '#calibration';
import {
  formatTime,
  nameDlmsOffset,
  syncOf,
  type AlertType,
  type ClockDevice,
  type Finding,
  type Outlook,
  type RtcSettings,
} from '#devices';
import { CONTROLLER } from '../tuning.js';

const { notDrift: TOLERANCE, stepped: STEPPED } = CONTROLLER.findings;

const GPS_AHEAD_MS = 18_000;
const GPS_ERA_MS = 1024 * 7 * DAY_MS;
const ZONE_STEP_MS = HOUR_MS / 2;
/** Nepal, Eucla and the Chatham Islands lie between the half hours. */
const QUARTER_ZONES_MS = [5.75, 8.75, 12.75, 13.75].map((hours) => hours * HOUR_MS);

/** A finding, and the part of the offset that it accounts for. Without `foreignMs`, the whole offset is left alone. */
export type NamedOffset = Finding & { foreignMs?: number };

/** The time zone that an offset of this size looks like, if any. */
export function zoneOf(sizeMs: number): number | undefined {
  const zones = [Math.round(sizeMs / ZONE_STEP_MS) * ZONE_STEP_MS, ...QUARTER_ZONES_MS];
  return zones.find(
    (zoneMs) => zoneMs > 0 && zoneMs <= 14 * HOUR_MS && Math.abs(sizeMs - zoneMs) < TOLERANCE.driftedMs,
  );
}

/** Any clock can drift through 18 s. GPS time is suspected only if it started there or stepped by that much, and stayed. */
function gpsTimeMs({ estimate: { offsets, steps, offsetNoiseMs } }: Outlook): number | undefined {
  const gpsMs = Math.sign(offsets.jumpedMs) * GPS_AHEAD_MS;
  const isGps = (valueMs: number) =>
    Math.abs(valueMs - gpsMs) < TOLERANCE.gpsMs + TOLERANCE.gpsSigmas * offsetNoiseMs;
  const arrived = isGps(offsets.firstOffsetMs) || steps.some(({ stepMs }) => isGps(stepMs));
  return arrived && Math.abs(offsets.jumpedMs - gpsMs) < GPS_AHEAD_MS / 2 ? gpsMs : undefined;
}

/** Names an offset that comes from a stopped clock or a mistake about time scales, which no trim or shift should chase. */
export function nameOffset(outlook: Outlook, rtc: RtcSettings): NamedOffset | undefined {
  const { offset, estimate } = outlook;
  if (!offset || estimate.stoppedMs !== undefined) return undefined;
  const { offsetMs } = offset;
  const sizeMs = Math.abs(offsetMs);
  const side = (ms: number) => (ms > 0 ? 'ahead' : 'behind');
  const gpsMs = gpsTimeMs(outlook);
  if (gpsMs) {
    const message = `The clock is 18 s ${side(gpsMs)}, which looks like GPS time mixed up with UTC. Only its drift is corrected.`;
    return { type: 'clock-gps-time', message, foreignMs: gpsMs };
  }

  // An offset that the clock has drifted to is drift, whatever its size.
  if (sizeMs < GPS_AHEAD_MS || estimate.offsets.jumpedMs / offsetMs < TOLERANCE.jumpedShare) return undefined;
  const finding = (type: AlertType, amount: string, cause: string) => ({
    type,
    message: `The clock is ${amount} ${side(offsetMs)}, which looks like ${cause}. That is not drift, and is left uncorrected.`,
  });
  const eras = Math.round(sizeMs / GPS_ERA_MS);
  if (eras > 0 && Math.abs(sizeMs - eras * GPS_ERA_MS) < TOLERANCE.driftedMs)
    return finding('clock-gps-rollover', `${eras * 1024} weeks`, 'a GPS week rollover');
  const dlms = nameDlmsOffset({ offsetMs, atMs: estimate.atMs }, TOLERANCE.driftedMs, rtc.dlms);
  const zoneMs = zoneOf(sizeMs);
  return (
    dlms ??
    (zoneMs ? finding('clock-time-zone', `${zoneMs / HOUR_MS} h`, 'a time zone or summer time') : undefined)
  );
}

export function nameStop({ estimate: { stoppedMs } }: Outlook): Finding | undefined {
  if (stoppedMs === undefined) return undefined;
  return {
    type: 'clock-stopped',
    message: `The clock has shown the same time since ${formatTime(stoppedMs)}. It gets no trim or shift until it runs again.`,
  };
}

/** Names a clock whose unannounced steps come too often to be accidents, although they follow no rule that we know. */
export function nameSteps(device: ClockDevice, { estimate: { steps, atMs } }: Outlook): Finding | undefined {
  const recent = steps.filter(({ toMs }) => toMs > atMs - STEPPED.withinDays * DAY_MS);
  if (recent.length < STEPPED.steps || device.rtc.sync || syncOf(device).rule.when !== 'never')
    return undefined;
  return {
    type: 'clock-resynced',
    message: `Something has stepped the clock ${STEPPED.steps} times or more in ${STEPPED.withinDays} days, last by ${(recent.at(-1)!.stepMs / 1000).toFixed(1)} s. The curve allows for that, and the offset is left alone. Report those steps as stepMs.`,
  };
}
