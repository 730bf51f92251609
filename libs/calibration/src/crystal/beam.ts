// Chooses which branches go on. Most do not, so they are weighed by their marginals alone, in records that are used again,
// and only the survivors are given a state of their own.
import { ESTIMATOR } from '../tuning.js';
import { FLICKER, STATES, type Marginals } from './filter.js';
import type { Hypothesis, Mode } from './hypothesis.js';
import { zeros } from './matrix.js';

const { beam: BEAM } = ESTIMATOR.crystal;

/** A hypothesis under one explanation of a reading, with the marginals that it would have. The rest is as in `Association`. */
export interface Branch extends Marginals {
  parent: Hypothesis;
  cost: number;
  unlikeFleet: number;
  mode: Mode;
  residual: number;
  value: number;
  variance: number;
}

/** The branches of the step in hand. They hold until `clear` is next called. */
export class Beam {
  /** The first `size` are in use. */
  readonly branches: Branch[] = [];
  size = 0;

  clear(): void {
    this.size = 0;
  }

  add(
    parent: Hypothesis,
    mode: Mode,
    addedCost: number,
    residual: number,
    value: number,
    variance: number,
  ): Branch {
    if (this.size === this.branches.length) {
      this.branches.push({
        parent,
        cost: NaN,
        unlikeFleet: NaN,
        mode,
        residual,
        value,
        variance,
        means: zeros(STATES),
        variances: zeros(STATES),
      });
    }
    const branch = this.branches[this.size++]!;
    branch.parent = parent;
    branch.cost = parent.cost + addedCost;
    branch.unlikeFleet = parent.unlikeFleet;
    branch.mode = mode;
    branch.residual = residual;
    branch.value = value;
    branch.variance = variance;
    return branch;
  }

  /** Drops those that are far less likely than the best, and keeps the order of the rest. */
  dropUnlikely(): void {
    const { branches, size } = this;
    let leastCost = Infinity;
    for (let i = 0; i < size; i++) leastCost = Math.min(leastCost, branches[i]!.cost);
    this.size = 0;
    for (let i = 0; i < size; i++) if (branches[i]!.cost <= leastCost + BEAM.cost) this.keep(i);
  }

  /** Keeps the likeliest `most`. A branch close to a likelier one gives that one its weight. */
  prune(most: number): void {
    const { branches, size } = this;
    sortByCost(branches, size);
    const limit = branches[0]!.cost + BEAM.cost;
    this.size = 0;
    for (let i = 0; i < size && !(branches[i]!.cost > limit); i++) {
      const branch = branches[i]!;
      let at = 0;
      while (at < this.size && !canMerge(branches[at]!, branch)) at++;
      if (at < this.size) merge(branches[at]!, branch);
      else if (this.size < most) this.keep(i);
    }
  }

  private keep(index: number): void {
    const { branches } = this;
    const branch = branches[index]!;
    branches[index] = branches[this.size]!;
    branches[this.size++] = branch;
  }
}

/** A stable insertion sort of the first `size`. For so few, the built-in sort costs several times as much. */
function sortByCost(branches: Branch[], size: number): void {
  for (let i = 1; i < size; i++) {
    const branch = branches[i]!;
    let at = i;
    for (; at > 0 && branches[at - 1]!.cost > branch.cost; at--) branches[at] = branches[at - 1]!;
    branches[at] = branch;
  }
}

/** Whether two branches have nearly the same state, so that the likelier can stand for both. */
function canMerge(one: Branch, other: Branch): boolean {
  const { means, variances } = one;
  for (let i = 0; i < means.length; i++) {
    if (i === FLICKER) continue;
    if ((means[i]! - other.means[i]!) ** 2 > BEAM.mergeSquaredSigmas * variances[i]!) return false;
    if (other.variances[i]! > BEAM.mergeVarianceRatio * variances[i]!) return false;
  }
  return (
    one.parent.pendingApplied === other.parent.pendingApplied &&
    one.parent.write?.effect.replaced === other.parent.write?.effect.replaced
  );
}

function merge(twin: Branch, { cost, unlikeFleet }: Branch): void {
  const odds = Math.exp(twin.cost - cost);
  twin.unlikeFleet = (twin.unlikeFleet + odds * unlikeFleet) / (1 + odds);
  twin.cost -= Math.log1p(odds);
}
