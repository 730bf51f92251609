import type { Sync } from '#calibration';
import { hasTrim } from '../rtc/index.js';
import { knownTrimPpm, onMains, syncOf } from './management.js';
import { hasShown, type ClockEvidence } from './evidence.js';
import { compensates, type Practice } from './practice.js';
import type { ClockDevice } from './types.js';

/** When a rule sets a clock, as the end of a sentence that begins "Something sets the clock". */
export function describeSync({ rule, truncates }: Sync): string {
  const rounding = truncates ? ', and readings are rounded down' : '';
  if (rule.when === 'never') return 'at no time';
  if (rule.when === 'daily') return `every day at ${rule.atUtc} UTC${rounding}`;
  const when = rule.overS === 0 ? 'after every reading' : `after a reading of ${rule.overS} s or more`;
  return `${rule.wholeSeconds ? 'by whole seconds ' : ''}${when}${rounding}`;
}

/** The settings of a profile that declare the rule. */
export function syncSetting({ rule, truncates }: Sync): string {
  return `rtc.sync ${JSON.stringify(rule)}${truncates ? ' and rtc.truncates true' : ', and rtc.truncates if readings are whole seconds'}`;
}

function whatSets(device: ClockDevice): string {
  const { sync: declared, timeBase } = device.rtc;
  const source = (isDeclared: unknown) => (isDeclared ? 'as the profile declares' : 'as the readings show');
  const sync = syncOf(device);
  if (onMains(device)) return `The clock counts the grid's cycles, ${source(timeBase)}.`;
  if (sync.rule.when !== 'never')
    return `Something else sets the clock ${describeSync(sync)}, ${source(declared)}.`;
  return declared
    ? 'Nothing else sets the clock, as the profile declares.'
    : 'The readings show no sign that something else sets the clock regularly.';
}

function whatWasFound(device: ClockDevice, evidence: ClockEvidence, practice: Practice): string {
  const { trimsFound } = practice;
  const { builtIn } = device.rtc;
  const ppm = (value: number) => `${value > 0 ? '+' : ''}${value.toFixed(1)} ppm`;
  if (builtIn === 'adds') return "Its firmware's own temperature compensation adds to our trim.";
  if (builtIn === 'replaced')
    return 'Its firmware compensates temperature until our first write, which a roll-back cannot undo.';
  if (compensates(device, practice))
    return 'It seems to compensate temperature by itself, so it gets no first trim while it is in tolerance. Set rtc.builtIn to settle that.';
  const known = knownTrimPpm(device);
  if (known !== undefined)
    return known === 0
      ? 'It was found with no trim.'
      : `It was found with a trim of ${ppm(known)}, which a roll-back restores.`;
  if (hasShown(evidence, 'replacedLogRatio'))
    return `The first update replaced a trim that measured about ${ppm(evidence.write!.replacedPpm)}, which a roll-back restores.`;
  if (trimsFound === false) return 'Other devices of its design have turned out to have no factory trim.';
  const advice =
    "To make it known, send the chip's registers with a sample, or give the device a factory.correctionPpm.";
  return trimsFound
    ? `Other devices of its design had a factory trim, and its own is unknown. It is therefore trimmed only if that promises a large gain. ${advice}`
    : `Whether it has a factory trim is not known. ${advice}`;
}

/** What sets a clock and what was found in it, in plain sentences. */
export function describeManagement(device: ClockDevice, evidence: ClockEvidence, practice: Practice): string {
  if (!hasTrim(device.rtc)) return `${whatSets(device)} It has no trim.`;
  const gain = device.management?.gain;
  const step = gain
    ? [`A step of its trim does ${gain.mean.toFixed(2)} times what the data sheet says.`]
    : [];
  return [whatSets(device), whatWasFound(device, evidence, practice), ...step].join(' ');
}
