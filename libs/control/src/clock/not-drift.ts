import { DAY_MS, HOUR_MS } from '#calibration';
import { nameDlmsOffset, type AlertType, type Finding, type Outlook, type RtcSettings } from '#devices';
import { CONTROLLER } from '../tuning.js';

const { notDrift: TOLERANCE, chance: CHANCE } = CONTROLLER.findings;

const GPS_AHEAD_MS = 18_000;
const GPS_ERA_MS = 1024 * 7 * DAY_MS;
const ZONE_STEP_MS = HOUR_MS / 2;
/** Nepal, Eucla and the Chatham Islands lie between the half hours. */
const QUARTER_ZONES_MS = [5.75, 8.75, 12.75, 13.75].map((hours) => hours * HOUR_MS);

function zoneOf(sizeMs: number): number | undefined {
  const zones = [Math.round(sizeMs / ZONE_STEP_MS) * ZONE_STEP_MS, ...QUARTER_ZONES_MS];
  return zones.find(
    (zoneMs) => zoneMs > 0 && zoneMs <= 14 * HOUR_MS && Math.abs(sizeMs - zoneMs) < TOLERANCE.driftedMs,
  );
}

/**
 * Any clock can drift through 18 s. GPS time is suspected only if it started there or stepped by that much, and
 * stayed.
 */
function keepsGpsTime({ estimate }: Outlook, offsetMs: number): boolean {
  const near = (valueMs: number, toleranceMs: number) =>
    Math.abs(valueMs - (offsetMs < 0 ? -GPS_AHEAD_MS : GPS_AHEAD_MS)) < toleranceMs;
  const toleranceMs = TOLERANCE.gpsMs + TOLERANCE.gpsSigmas * estimate.offsetNoiseMs;
  const arrived =
    near(estimate.offsets.firstOffsetMs, toleranceMs) ||
    estimate.steps.some(({ stepMs }) => near(stepMs, toleranceMs));
  return arrived && near(offsetMs, GPS_AHEAD_MS / 2);
}

/** Names a clock that somebody else sets after each reading. A shift of ours would come on top of theirs. */
export function nameResyncs({ estimate }: Outlook, openAlerts: readonly AlertType[]): Finding | undefined {
  const type = 'clock-resynced';
  if (estimate.resynced < CHANCE[openAlerts.includes(type) ? 'clears' : 'opens']) return undefined;
  return {
    type,
    message:
      'Something seems to set the clock after each reading. The curve allows for that, and the offset is left ' +
      'alone. Report those steps as stepMs.',
  };
}

/** Names an offset that comes from a mistake about time scales, which no trim or shift should chase. */
export function nameOffset(outlook: Outlook, rtc: RtcSettings): Finding | undefined {
  if (!outlook.offset) return undefined;
  const { offsetMs } = outlook.offset;
  const sizeMs = Math.abs(offsetMs);
  if (sizeMs < GPS_AHEAD_MS / 2) return undefined;
  const side = offsetMs > 0 ? 'ahead' : 'behind';
  const finding = (type: AlertType, amount: string, cause: string) => ({
    type,
    message: `The clock is ${amount} ${side}, which looks like ${cause}. That is not drift, and is left uncorrected.`,
  });

  const eras = Math.round(sizeMs / GPS_ERA_MS);
  if (eras > 0 && Math.abs(sizeMs - eras * GPS_ERA_MS) < TOLERANCE.driftedMs)
    return finding('clock-gps-rollover', `${eras * 1024} weeks`, 'a GPS week rollover');
  const dlms = nameDlmsOffset({ offsetMs, atMs: outlook.estimate.atMs }, TOLERANCE.driftedMs, rtc.dlms);
  if (dlms) return dlms;
  const zoneMs = zoneOf(sizeMs);
  if (zoneMs) return finding('clock-time-zone', `${zoneMs / HOUR_MS} h`, 'a time zone or summer time');
  if (keepsGpsTime(outlook, offsetMs)) return finding('clock-gps-time', '18 s', 'GPS time mixed up with UTC');
  return undefined;
}
