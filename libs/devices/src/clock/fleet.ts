import {
  ESTIMATOR,
  learnFleetPrior,
  unpackInformation,
  withSensorBias,
  sheetPrior,
  TERMS,
  type Gaussian,
} from '#calibration';
import type { RtcSettings } from '../rtc/index.js';
import { readEvidence, type CrystalEvidence } from './evidence.js';
import { learnPractice, NO_PRACTICE, type Practice } from './practice.js';
import { sheetOf } from './sheet.js';
import { NO_SURVEY, surveyFleet, type Survey } from './survey.js';
import type { ClockDevice, FleetCrystal } from './types.js';

const { folds: FOLDS } = ESTIMATOR.crystal.fleet;

/** The members are dealt into folds, and each learns from the other folds alone. */
interface Fleet {
  all: Gaussian;
  folds: { keys: number[]; others: Gaussian }[];
  /** Each member is on its own fit scale. This is how much those scales read high on average, where known. */
  scaleErrorC?: number;
  /** Absent from what release 0.1.0 learned. */
  practice?: Practice;
  survey?: Survey;
}

function foldsFor(members: number): number {
  if (members <= FOLDS.smallDevices) return Math.min(members, FOLDS.small);
  return members <= FOLDS.mediumDevices ? FOLDS.medium : FOLDS.large;
}

const EVIDENCE_LENGTH = TERMS + (TERMS * (TERMS + 1)) / 2;

export const practiceOf = (stored: FleetCrystal | undefined): Practice =>
  (stored as Fleet | undefined)?.practice ?? NO_PRACTICE;

export const surveyOf = (stored: FleetCrystal | undefined): Survey =>
  (stored as Fleet | undefined)?.survey ?? NO_SURVEY;

/** A profile's mean curve, spread and practice, from what its devices' own data says. */
export function learnFleetCrystal(
  members: readonly { key: number; evidence: CrystalEvidence }[],
  rtc: RtcSettings,
  before?: FleetCrystal,
  keepsPractice = false,
): FleetCrystal {
  const all = members
    .map(({ key, evidence }) => ({ key, ...readEvidence(evidence) }))
    .sort((a, b) => a.key - b.key);
  const usable = all.filter(({ terms }) => terms?.every(Number.isFinite));
  const evidence = usable.map((member) => unpackInformation(member.terms!, TERMS));
  const errorsC = usable.flatMap((member) => member.terms!.slice(EVIDENCE_LENGTH));
  const scaleErrorC = errorsC.length > 0 ? errorsC.reduce((a, b) => a + b) / errorsC.length : undefined;
  const sheet = sheetOf(rtc, scaleErrorC);
  const count = foldsFor(usable.length);
  const { prior, flatLogRatio } = learnFleetPrior(evidence, sheet);
  return {
    scaleErrorC,
    practice: keepsPractice ? practiceOf(before) : learnPractice(all, flatLogRatio, rtc, practiceOf(before)),
    survey: surveyFleet(evidence, sheet, surveyOf(before)),
    all: prior,
    folds: Array.from({ length: count }, (_, fold) => ({
      keys: usable.filter((_, i) => i % count === fold).map(({ key }) => key),
      others: learnFleetPrior(
        evidence.filter((_, i) => i % count !== fold),
        sheet,
      ).prior,
    })),
  } satisfies Fleet;
}

/** What the fleet says of a device's crystal, without that device's own data and on its fit scale. */
export function fleetPrior(stored: FleetCrystal | undefined, device: Omit<ClockDevice, 'factory'>): Gaussian {
  const { rtc, key, scaleError } = device;
  const fleet = stored as Fleet | undefined;
  // The fleet shows the clocks as their own firmware compensates them, and this one may no longer be.
  if (!fleet || device.management?.overwritten) return sheetPrior(sheetOf(rtc, scaleError?.errorC));
  const prior = fleet.folds.find(({ keys }) => keys.includes(key))?.others ?? fleet.all;
  // Unless both errors are known, the device's sensor is taken to have the members' average bias.
  if (!scaleError?.own || fleet.scaleErrorC === undefined) return prior;
  return withSensorBias(prior, scaleError.errorC - fleet.scaleErrorC);
}

/** What the fleet says of a new crystal, by true temperature as far as that is known. */
export function averagePrior(stored: FleetCrystal | undefined, rtc: RtcSettings): Gaussian {
  return fleetPrior(stored, { rtc, key: NaN, scaleError: { errorC: 0, own: true } });
}
