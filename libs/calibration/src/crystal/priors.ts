import { ESTIMATOR } from '../tuning.js';
import {
  applyPrior,
  copy,
  firstState,
  levelOf,
  observe,
  priorReadings,
  termsRow,
  type PriorReadings,
} from './filter.js';
import type { Hypothesis } from './hypothesis.js';
import { independent, plus, vectorOf, type Matrix } from './matrix.js';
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

/** A component of one prior: the state of a device with no past, and the readings that join it to a past. */
interface Prepared {
  belief: Gaussian;
  state?: Gaussian;
  readings?: PriorReadings;
}

// Most devices of a profile share one of a few priors.
const prepared = new WeakMap<Gaussian, Map<Component, Prepared>>();

function prepare(prior: Gaussian, component: Component): Prepared {
  let components = prepared.get(prior);
  if (!components) prepared.set(prior, (components = new Map<Component, Prepared>()));
  let found = components.get(component);
  if (!found) {
    const belief = { mean: vectorOf(prior.mean), covariance: component.widen(vectorOf(prior.covariance)) };
    components.set(component, (found = { belief, state: undefined, readings: undefined }));
  }
  return found;
}

/**
 * The mixture prior: each component, with the factory measurement right and wrong, times the marginalised state.
 * The states may be shared with other devices, and must not be changed.
 */
export function priorHypotheses(
  { state: past, offsets, pendingApplied }: Marginalised,
  prior: Gaussian,
  setup: CrystalSetup,
): Hypothesis[] {
  const components = [...COMPONENTS];
  if (setup.factory && !past) components.push(TAIL);
  if (!past || Math.abs(levelOf(past).ppm) > RARE.anything.sigmasPpm[0]) components.push(RC);
  const hypotheses: Hypothesis[] = [];
  for (const component of components) {
    const known = prepare(prior, component);
    const joined = past ? copy(past) : (known.state ??= firstState(known.belief));
    const priorCost = past ? applyPrior(joined, (known.readings ??= priorReadings(known.belief))) : 0;
    const cost = priorCost - Math.log(component.chance);
    for (const factoryValid of setup.factory ? [true, false] : [true]) {
      const state = setup.factory ? copy(joined) : joined;
      const factoryCost = observeFactory(state, setup, factoryValid);
      hypotheses.push({
        state,
        cost: cost + factoryCost,
        unlikeFleet: Number(component.unlikeFleet),
        factoryValid,
        clockSteps: offsets.stepsEver,
        lastMissed: offsets.lastMissed,
        missed: undefined,
        write: undefined,
        last: undefined,
        pendingApplied,
        effect: undefined,
      });
    }
  }
  return hypotheses;
}
