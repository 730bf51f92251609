import { HOUR_MS } from '#calibration';
import type { AlertType, Finding } from '../finding.js';
import type { DlmsSettings } from './settings.js';
import { TimeZone } from './zone.js';

const BETWEEN_HOURS = [-9.5, -3.5, -2.5, 3.5, 4.5, 5.5, 5.75, 6.5, 8.75, 9.5, 10.5, 12.75, 13.75];
const WHOLE_HOURS = Array.from({ length: 26 }, (_, i) => i - 11);
const EVERY_ZONE_MS = [...WHOLE_HOURS, ...BETWEEN_HOURS].map((hours) => hours * HOUR_MS);

/**
 * Names an offset that a wrong `rtc.dlms` would give, to within `toleranceMs`. A deviation that is read with the
 * wrong sign puts the clock ahead by twice the zone's offset, whichever of the two signs the meter uses.
 */
export function nameDlmsOffset(
  { offsetMs, atMs }: { offsetMs: number; atMs: number },
  toleranceMs: number,
  settings?: DlmsSettings,
): Finding | undefined {
  const near = (valueMs: number) => valueMs !== 0 && Math.abs(offsetMs - valueMs) < toleranceMs;
  const finding = (type: AlertType, sizeMs: number, cause: string) => ({
    type,
    message: `The clock is ${Math.abs(sizeMs) / HOUR_MS} h ${sizeMs > 0 ? 'ahead' : 'behind'}, ${cause}. That is not drift, and is left uncorrected.`,
  });
  const zone = settings?.zone ? TimeZone.named(settings.zone) : undefined;

  const zonesMs = zone ? [zone.offsetMs(atMs), zone.standardOffsetMs(atMs)] : EVERY_ZONE_MS;
  const zoneMs = settings?.deviation === 'ignore' ? undefined : zonesMs.find((zoneMs) => near(2 * zoneMs));
  if (zoneMs) {
    const twice = `twice the zone UTC${zoneMs > 0 ? '+' : ''}${zoneMs / HOUR_MS}`;
    const other = settings?.deviation === 'local-minus-utc' ? 'utc-minus-local' : 'local-minus-utc';
    const cure = `its DLMS deviation is read with the wrong sign: set the profile's rtc.dlms.deviation to ${other}`;
    return settings
      ? finding('clock-dlms-setting', 2 * zoneMs, `${twice}, so ${cure}`)
      : finding('clock-time-zone', 2 * zoneMs, `which looks like a time zone, or ${twice} if ${cure}`);
  }

  if (!zone || !settings) return undefined;
  const summerMs = zone.offsetMs(atMs) - zone.standardOffsetMs(atMs);
  const [missMs, habit] = settings.standardTimeAllYear ? [summerMs, 'summer'] : [-summerMs, 'standard'];
  const cure = `set the profile's rtc.dlms.standardTimeAllYear to ${!settings.standardTimeAllYear}`;
  if (near(missMs)) return finding('clock-dlms-setting', missMs, `as a meter on ${habit} time is: ${cure}`);

  // Some meters send local time with a deviation of 0, or with the winter's deviation all year.
  const leftOutMs = settings.deviation === 'ignore' ? undefined : [...zonesMs, summerMs].find(near);
  const ignore =
    "as a meter is whose DLMS deviation leaves that out: if so, set the profile's rtc.dlms.deviation to ignore";
  return leftOutMs ? finding('clock-dlms-setting', leftOutMs, ignore) : undefined;
}
