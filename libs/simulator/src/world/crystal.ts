import type { Random } from '../random.js';
import { DAY_MS, HOUR_MS, YEAR_MS } from '../time.js';

const { exp, log1p, sqrt } = Math;

/** A production batch. Each spread is one standard deviation between units. */
export interface CrystalSpec {
  peakPpm: number;
  peakSpreadPpm: number;
  turnoverC: number;
  turnoverSpreadC: number;
  curvaturePpmPerC2: number;
  curvatureSpreadPct: number;
  cubicPpmPerC3: number;
  cubicSpreadPpmPerC3: number;
  /** Ageing is logarithmic, so later years add less than the first. */
  firstYearAgeingPpm: number;
  ageingSpreadPpm: number;
  /** The age at which the rate of ageing has halved; each unit has its own. */
  ageingKneeDays: readonly [least: number, most: number];
  /** Standard deviation of a Gauss-Markov frequency error whose correlation time is `wanderDays`. */
  wanderPpm: number;
  wanderDays: number;
}

/** One 32,768 Hz tuning fork. */
export class Crystal {
  readonly peakPpm: number;
  readonly turnoverC: number;
  readonly curvaturePpmPerC2: number;
  readonly cubicPpmPerC3: number;
  readonly firstYearAgeingPpm: number;
  private readonly ageingKneeMs: number;
  private readonly ageingScalePpm: number;
  private readonly wanderKept: number;
  private readonly wanderKickPpm: number;
  private ageMs = 0;
  private ageingPpm = 0;
  private wanderPpm: number;

  constructor(
    spec: CrystalSpec,
    private readonly random: Random,
  ) {
    this.peakPpm = spec.peakPpm + random.normal(spec.peakSpreadPpm);
    this.turnoverC = spec.turnoverC + random.normal(spec.turnoverSpreadC);
    this.curvaturePpmPerC2 = spec.curvaturePpmPerC2 * (1 + random.normal(spec.curvatureSpreadPct / 100));
    this.cubicPpmPerC3 = spec.cubicPpmPerC3 + random.normal(spec.cubicSpreadPpmPerC3);
    this.firstYearAgeingPpm = spec.firstYearAgeingPpm + random.normal(spec.ageingSpreadPpm);
    this.ageingKneeMs = random.fork('ageing').logBetween(...spec.ageingKneeDays) * DAY_MS;
    this.ageingScalePpm = this.firstYearAgeingPpm / log1p(YEAR_MS / this.ageingKneeMs);
    this.wanderPpm = random.normal(spec.wanderPpm);
    this.wanderKept = exp(-HOUR_MS / (spec.wanderDays * DAY_MS));
    this.wanderKickPpm = spec.wanderPpm * sqrt(1 - this.wanderKept ** 2);
  }

  /** The frequency error at its present age; positive runs fast. */
  errorPpm(tempC: number): number {
    const awayC = tempC - this.turnoverC;
    const shapePpm = (this.curvaturePpmPerC2 + this.cubicPpmPerC3 * awayC) * awayC * awayC;
    return this.peakPpm + shapePpm + this.ageingPpm + this.wanderPpm;
  }

  /** Ages in whole hours, which is far finer than ageing and wander move. */
  ageTo(ageMs: number): void {
    while (this.ageMs + HOUR_MS <= ageMs) {
      this.ageMs += HOUR_MS;
      this.ageingPpm = this.ageingScalePpm * log1p(this.ageMs / this.ageingKneeMs);
      this.wanderPpm = this.wanderPpm * this.wanderKept + this.random.normal(this.wanderKickPpm);
    }
  }
}
