import { ESTIMATOR } from '../tuning.js';
import { applyPrior, copy, firstState, levelOf, observe, termsRow } from './filter.js';
import type { Hypothesis } from './hypothesis.js';
import { independent, plus, type Matrix } from './matrix.js';
import { sheetSlopePpmPerC, terms, type CrystalSetup, type Gaussian } from './model.js';
import type { Marginalised } from './snapshots.js';

const { rare: RARE, factory: FACTORY } = ESTIMATOR.crystal;

interface Component {
  chance: number;
  /** The covariance of this component, given the fleet's. */
  widen: (usual: Matrix) => Matrix;
  unlikeFleet: boolean;
}

function rareComponent({ chance, sigmasPpm }: { chance: number; sigmasPpm: readonly number[] }): Component {
  const added = independent(sigmasPpm);
  return { chance, widen: (usual) => plus(usual, added), unlikeFleet: true };
}

/** A crystal is like its fleet, or has a wrong load capacitor, or is something else altogether. */
const COMPONENTS: Component[] = [
  { chance: 1, widen: (usual) => usual, unlikeFleet: false },
  rareComponent(RARE.wrongLoad),
  rareComponent(RARE.anything),
];

/** An RC oscillator is off by percents. Once readings have been marginalised, it is tried only if they point that way. */
const RC = rareComponent(RARE.rc);

/**
 * A trim made from the factory's measurement is judged against the fleet's curve alone. Real fleets have longer tails
 * than a Gaussian, and without this component their outer members would look like faulty firmware.
 */
const TAIL: Component = {
  chance: RARE.tail.chance,
  widen: (usual) => plus(usual, usual, RARE.tail.addedVarianceRatio),
  unlikeFleet: false,
};

/** Takes in the factory's measurement, if there is one, and returns its cost. */
export function observeFactory(state: Gaussian, { factory, sheet }: CrystalSetup, valid: boolean): number {
  if (!factory) return 0;
  const variance = valid
    ? FACTORY.sigmaPpm ** 2 + (FACTORY.sigmaC * sheetSlopePpmPerC(sheet, factory.tempC)) ** 2
    : FACTORY.wrongSigmaPpm ** 2;
  const cost = observe(state, termsRow(terms(factory.tempC, 0)), factory.errorPpm, variance);
  return valid ? cost : cost - Math.log(FACTORY.wrongChance);
}

/** The mixture prior: each component, with the factory measurement right and wrong, times the marginalised state. */
export function priorHypotheses(
  { state: past, offsets, pendingApplied }: Marginalised,
  prior: Gaussian,
  setup: CrystalSetup,
): Hypothesis[] {
  const components = [...COMPONENTS];
  if (setup.factory && !past) components.push(TAIL);
  if (!past || Math.abs(levelOf(past).ppm) > RARE.anything.sigmasPpm[0]) components.push(RC);
  return components.flatMap(({ chance, widen, unlikeFleet }) => {
    const belief = { mean: prior.mean, covariance: widen(prior.covariance) };
    const joined = past ? copy(past) : firstState(belief);
    const cost = (past ? applyPrior(joined, belief) : 0) - Math.log(chance);
    return (setup.factory ? [true, false] : [true]).map((factoryValid) => {
      const state = setup.factory ? copy(joined) : joined;
      const factoryCost = observeFactory(state, setup, factoryValid);
      return {
        state,
        cost: cost + factoryCost,
        unlikeFleet: Number(unlikeFleet),
        factoryValid,
        clockSteps: offsets.stepsEver,
        lastMissed: offsets.lastMissed,
        missed: undefined,
        write: undefined,
        last: undefined,
        pendingApplied,
        effect: undefined,
      };
    });
  });
}
