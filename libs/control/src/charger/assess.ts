import type { TripBand } from '#calibration';
import {
  byEnd,
  circuitOf,
  decodeSetting,
  encodeSetting,
  ENDS,
  isContradicted,
  marginC,
  narrowestSetting,
  nominalSetting,
  sameSetting,
  weighEvidence,
  widestSetting,
  type AlertType,
  type ChargerSection,
  type ChargerSituation,
  type End,
  type Finding,
  type Setting,
} from '#devices';
import { CONTROLLER } from '../tuning.js';
import { describeWindow, faultFindings, windowFinding } from './findings.js';

export interface ChargerAssessment {
  /** What any update should carry now. At neither end is it wider than `current`, unless that was approved. */
  section: ChargerSection;
  /** Whether the section deserves an update of its own. */
  worthSending: boolean;
  reason?: string;
  /** A wider setting that would be safe too. */
  awaitingApproval?: ChargerSection;
  findings: Finding[];
  /** To be raised as well if the update cannot go out, since `current` is unsafe. */
  ifHeldBack?: Finding;
}

export function assessCharger(
  input: ChargerSituation & { approved: ChargerSection | undefined; openAlerts: readonly AlertType[] },
): ChargerAssessment {
  const { settings, memory, openAlerts } = input;
  const { window } = settings;
  const { chip, bands, initial } = circuitOf(settings);
  const evidence = weighEvidence(input);
  const contradicted = isContradicted(evidence);
  const current = decodeSetting(chip, input.current) ?? initial;
  const approved = decodeSetting(chip, input.approved) ?? current;

  const ownBands = contradicted ? bands : evidence.bands;
  const fits = (end: End, index: number, undoing: boolean) =>
    marginC(end, bands[end][index]!, window) >= 0 ||
    marginC(end, ownBands[end][index]!, window) >= (undoing ? CONTROLLER.charger.hysteresisC : 0);
  const outside = (setting: Setting, undoing: boolean) =>
    ENDS.filter((end) => !fits(end, setting[end], undoing)).map((end): [End, TripBand] => [
      end,
      ownBands[end][setting[end]]!,
    ]);

  const best = contradicted
    ? narrowestSetting(chip)
    : widestSetting(chip, (end, index) => fits(end, index, index < current[end]));
  const next = byEnd((end) => Math.max(best[end], Math.min(current[end], approved[end])));
  const changes = !sameSetting(next, current);

  const findings = faultFindings(settings, evidence);
  const stillOutside = outside(next, !changes && openAlerts.includes('charger-window'));
  if (stillOutside.length > 0) {
    const remedy = chip.control ? 'No setting stays inside it.' : 'Its limits cannot be written.';
    findings.push(windowFinding(window, stillOutside, remedy));
  }
  const nowOutside = stillOutside.length > 0 ? [] : outside(current, false);

  const reasonToChange = () => {
    const { coldC, hotC } = nominalSetting(chip, next)!;
    const setTo = `The charger is set to ${coldC} and ${hotC} C`;
    if (contradicted) return `${setTo}, its narrowest, since its telemetry contradicts the profile.`;
    if (stillOutside.length > 0)
      return `${setTo}, its narrowest, since nothing stays inside ${describeWindow(window)}.`;
    return `${setTo}, which at worst stays inside ${describeWindow(window)}.`;
  };
  const lostSinceWrite = evidence.resets && evidence.resets[0]!.atMs > (memory?.writtenMs ?? -Infinity);
  const reasonToRepeat = lostSinceWrite
    ? 'The charger has lost its setting, which is written again.'
    : undefined;
  const reason = changes ? reasonToChange() : reasonToRepeat;
  return {
    section: encodeSetting(chip, next),
    worthSending: reason !== undefined,
    reason,
    awaitingApproval: sameSetting(best, next) ? undefined : encodeSetting(chip, best),
    findings,
    ifHeldBack:
      nowOutside.length > 0
        ? windowFinding(window, nowOutside, 'A narrower setting is being held back.')
        : undefined,
  };
}
