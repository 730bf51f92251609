// Why a meter is not within its limits, from its own readings alone.
import { PER_PPM, type ClockReading, type Track } from '#calibration';
import { zoneOf } from '#control';

export const CAUSES = {
  drift: { standing: 'outside', description: 'The clock drifted past the offset limit' },
  step: {
    standing: 'outside',
    description: 'Something else stepped, set or reset the clock to a wrong time',
  },
  shift: { standing: 'outside', description: 'A shift from Trimtab moved the clock past the offset limit' },
  'time-zone': { standing: 'outside', description: 'The clock was off by a time zone, or by summer time' },
  'already-outside': {
    standing: 'outside',
    description: 'The clock was already past the offset limit at its first reading',
  },
  erratic: {
    standing: 'outside',
    description: 'The clock stood still or jumped about, beyond the offset limit',
  },
  rate: {
    standing: 'outside',
    description: 'The rate was beyond its limit, though no reading of the offset was',
  },
  'no-readings': { standing: 'unknown', description: 'The meter has no usable reading in the period' },
  gaps: { standing: 'unknown', description: 'The readings leave part of the period uncovered' },
  unconfirmed: {
    standing: 'unknown',
    description: 'The offset may have been beyond its limit, but no two readings confirm that',
  },
  'uncertain-rate': {
    standing: 'unknown',
    description: 'The readings are too few or too noisy to judge the rate',
  },
} as const;

export type Cause = keyof typeof CAUSES;
export const CAUSE_NAMES = Object.keys(CAUSES) as Cause[];

/** The clock was right enough when its offset was within this share of the limit. What came before is no cause. */
const RIGHT_SHARE = 0.5;
/** No crystal drifts faster than this, so such a clock has stood still or run wild. */
const MOST_DRIFT_PPM = 1000;

/** What has added most to the `worst` inlier's offset since the clock was last about right. */
export function causeOfOffset({ intervals, moves }: Track, worst: ClockReading, limitMs: number): Cause {
  const partsMs = { drift: 0, step: 0, shift: 0, 'already-outside': 0 };
  const isRight = ({ offsetMs }: ClockReading) =>
    offsetMs * Math.sign(worst.offsetMs) <= RIGHT_SHARE * limitMs;
  let start = worst;
  for (let i = intervals.findIndex(({ to }) => to === worst); i >= 0 && !isRight(start); i--) {
    const { from, to, driftMs, stepMs } = intervals[i]!;
    // A reset hides how much of the change was drift.
    partsMs[from.unknownMoves === to.unknownMoves ? 'drift' : 'step'] += driftMs;
    partsMs.step += stepMs;
    start = from;
  }
  for (const { atMs, byMs, own } of moves)
    if (atMs >= start.atMs && atMs < worst.atMs) partsMs[own ? 'shift' : 'step'] += byMs;
  if (start.offsetMs * Math.sign(worst.offsetMs) > limitMs) partsMs['already-outside'] = start.offsetMs;

  const [[cause]] = (Object.entries(partsMs) as [Cause, number][]).sort(
    ([, a], [, b]) => (b - a) * Math.sign(worst.offsetMs),
  ) as [[Cause, number]];
  if (cause === 'drift' && Math.abs(partsMs.drift) > MOST_DRIFT_PPM * PER_PPM * (worst.atMs - start.atMs))
    return 'erratic';
  const isJump = cause === 'step' || cause === 'already-outside';
  return isJump && zoneOf(Math.abs(worst.offsetMs)) !== undefined ? 'time-zone' : cause;
}
