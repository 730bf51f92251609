import { DAY_MS } from '../units.js';
import { applyAssociation, preview } from './association.js';
import { Beam } from './beam.js';
import { estimateCrystal } from './estimate.js';
import { copy, STATES } from './filter.js';
import { extendHistory, problemOf } from './history.js';
import { runFilter } from './mixture.js';
import { sheetPrior, TUNING_FORK } from './model.js';
import { NO_SYNC } from './sync.js';

const SETUP = {
  sheet: TUNING_FORK,
  resolutionMs: 1,
  sync: NO_SYNC,
  roundingKnown: false,
  mains: false,
  firstWrite: { atMs: Infinity, found: 'unknown' },
} as const;

const noTrim = () => ({
  gainedMs: 0,
  shiftedMs: 0,
  pendingMs: 0,
  doubtMs: 0,
  doubtEnds: false,
  shiftInDoubt: false,
  trimUnknown: false,
  compensated: false,
});

/** Daily readings of both kinds. The last offset strays, so that several hypotheses survive. */
function historyOf(errorPpm: number) {
  const samples = Array.from({ length: 6 }, (_, day) => ({
    atMs: day * DAY_MS,
    tempC: 22 + day,
    offsetMs: 86.4 * errorPpm * day + (day === 5 ? 3000 : 0),
    errorPpm: day === 2 ? errorPpm : undefined,
  }));
  return extendHistory(undefined, -Infinity, samples, noTrim, SETUP);
}

test.each(['inlier', 'outlier', 'clock-step', 'jump'] as const)(
  'a branch that takes a reading as %s is weighed by the marginals that its update gives',
  (mode) => {
    const { past, epochs, noise } = historyOf(12);
    const { starts, steps, model } = problemOf(past, epochs, SETUP, noise);
    const parent = runFilter(starts, steps, model)[0]!;
    for (const kind of mode === 'clock-step' ? ['offset'] : ['offset', 'frequency']) {
      const step = steps.findLast(({ reading }) => reading?.kind === kind)!;
      const branch = new Beam().add(parent, mode, 0, 40, 50, 9);
      preview(branch, step);
      const state = copy(parent.state);
      applyAssociation(state, { step, mode, residual: 40, value: 50, variance: 9 });
      expect(branch.means).toEqual(state.mean);
      expect(branch.variances).toEqual(state.covariance.filter((_, i) => i % (STATES + 1) === 0));
    }
  },
);

test('fits that share a prior and use the same memory again leave each other as they were', () => {
  const fit = (errorPpm: number) => estimateCrystal(historyOf(errorPpm), sheetPrior(TUNING_FORK), SETUP);
  const read = (estimate: ReturnType<typeof fit>) => ({
    curve: estimate.curveIn(3).polynomial,
    departures: estimate.departures(-Infinity),
    cost: estimate.costWith([]),
  });
  const first = fit(12);
  const before = read(first);
  expect(before.curve.mean[0]).toBeCloseTo(12, 0);
  expect(read(fit(-30)).curve.mean[0]).toBeCloseTo(-30, 0);
  expect(read(first)).toEqual(before);
  expect(read(fit(12))).toEqual(before);
});
