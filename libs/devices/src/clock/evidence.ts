import {
  ESTIMATOR,
  hasReading,
  ownEvidence,
  packInformation,
  syncEvidence,
  type CrystalHistory,
  type CrystalSetup,
  type Gain,
  type SyncScores,
  type WriteEvidence,
} from '#calibration';
import { declaredSync } from './management.js';
import { hasVerifiedTrim } from './trims.js';
import type { ClockDevice, TrimEvent } from './types.js';

const { readings: READINGS } = ESTIMATOR.crystal.syncChoice;

/** What one device's own data says, for its profile to learn from. Plain JSON. */
export interface ClockEvidence {
  /** The packed likelihood of its curve, and then its sensor's error if that is known. */
  terms?: number[];
  group?: string;
  /** `readings` is the number that the device had when the rules were scored. */
  sync?: SyncScores & { readings: number };
  write?: WriteEvidence;
  gain?: Gain;
  /** An update has been verified. Until then, a replaced trim or another gain may be faulty firmware instead. */
  verified?: boolean;
}

/** Whether the first write clearly had this effect, in a device whose firmware is known to work. */
export function hasShown(
  { write, verified }: ClockEvidence,
  effect: 'replacedLogRatio' | 'gainLogRatio',
): boolean {
  return verified === true && (write?.[effect] ?? 0) > ESTIMATOR.crystal.firstWrite.tellingLogRatio;
}

/** Release 0.1.0 stored the terms alone. */
export type CrystalEvidence = ClockEvidence | number[];

export function readEvidence(stored: CrystalEvidence | null | undefined): ClockEvidence {
  return Array.isArray(stored) ? { terms: stored } : (stored ?? {});
}

/** Scoring takes many runs of the filter, so it is done often only while a device is young. A replay keeps its scores. */
function syncScores(
  history: CrystalHistory,
  setup: CrystalSetup,
  { rtc }: ClockDevice,
  before: ClockEvidence['sync'],
  calm: boolean,
) {
  if (setup.mains || (rtc.sync && (rtc.sync.when === 'never' || rtc.truncates !== undefined)))
    return undefined;
  const readings = history.past.offsets.readings + history.epochs.filter(hasReading).length;
  const wait =
    readings <= READINGS.eachUpTo
      ? 1
      : calm && readings > READINGS.calmFrom
        ? READINGS.calmEvery
        : READINGS.every;
  if (before && readings < before.readings + wait) return before;
  const { common, rules, shows } = syncEvidence(history, setup, declaredSync(rtc));
  return { common, rules, shows, readings };
}

/** `extended` is the history before it was `settled`. Evidence of the first write outlasts that write's stay in the window. */
export function clockEvidence(
  device: ClockDevice,
  setup: CrystalSetup,
  { extended, settled }: Record<'extended' | 'settled', CrystalHistory>,
  before: ClockEvidence,
  events: readonly TrimEvent[],
): ClockEvidence | undefined {
  const own = ownEvidence(settled, setup);
  if (!own) return undefined;
  const { scaleError, group } = device;
  const window = settled.past === extended.past ? settled : extended;
  return {
    terms:
      own.terms && !device.management?.overwritten
        ? [...packInformation(own.terms), ...(scaleError ? [scaleError.errorC] : [])]
        : undefined,
    group,
    sync: syncScores(window, setup, device, before.sync, own.calm),
    write: own.write ?? before.write,
    gain: own.gain,
    verified: before.verified === true || hasVerifiedTrim(events),
  };
}
