import type { TripBand } from '#calibration';
import {
  circuitOf,
  expectedVolts,
  worstC,
  type CellWindow,
  type ChargerEvidence,
  type ChargerSettings,
  type End,
  type Finding,
  type PinReading,
  type ZoneFault,
} from '#devices';

export function describeWindow({ minC, maxC }: CellWindow): string {
  return `the cell's window of ${minC} to ${maxC} C`;
}

function describeReach(end: End, band: TripBand): string {
  const reachC = worstC(end, band);
  if (!Number.isFinite(reachC)) return `however ${end} it gets`;
  return end === 'cold' ? `down to ${reachC.toFixed(2)} C` : `up to ${reachC.toFixed(2)} C`;
}

export function windowFinding(window: CellWindow, trips: [End, TripBand][], remedy: string): Finding {
  const reach = trips.map(([end, band]) => describeReach(end, band)).join(' and ');
  const message = `At worst the charger goes on charging ${reach}, against ${describeWindow(window)}. ${remedy}`;
  return { type: 'charger-window', message };
}

function describePin(settings: ChargerSettings, pin: PinReading): string {
  const [, tempC, volts] = pin;
  const [lowest, highest] = expectedVolts(settings, pin);
  const range = Number.isFinite(lowest + highest)
    ? ` ${lowest.toFixed(3)} to ${highest.toFixed(3)} V`
    : ' another';
  const cause = volts > highest ? 'open, or read too cold' : 'shorted, or read too warm';
  return `The TS pin shows ${volts.toFixed(3)} V at ${tempC.toFixed(1)} C, where the profile's network gives${range}. The thermistor may be ${cause}, or other parts may be fitted.`;
}

function describeZone({ zone, volts, temperature }: ZoneFault): string {
  const at =
    volts === undefined ? `at ${temperature![0].toFixed(1)} C` : `with its TS pin at ${volts.toFixed(3)} V`;
  return `The charger reports "${zone}" ${at}`;
}

/** The alerts for telemetry that contradicts the profile. */
export function faultFindings(settings: ChargerSettings, evidence: ChargerEvidence): Finding[] {
  const { pinFault, zoneFault, resets } = evidence;
  const findings: Finding[] = [];
  const contradictions = [
    pinFault && describePin(settings, pinFault),
    zoneFault && `${describeZone(zoneFault)}, which the profile's network and thresholds rule out.`,
  ].filter(Boolean);
  if (contradictions.length > 0) {
    const message = `${contradictions.join(' ')} Its trip temperatures are not known.`;
    findings.push({ type: 'charger-mismatch', message });
  }
  if (resets) {
    const { register } = circuitOf(settings).chip.control!;
    const message = `${describeZone(resets.at(-1)!)}, as if ${register} were back at its reset value. Firmware must write it again after the charger's watchdog runs out.`;
    findings.push({ type: 'charger-reset', message });
  }
  return findings;
}
