// Sorts a clock's readings into those to believe and those not to, from the readings alone: a report must be
// checkable without the crystal model.
import { median } from '../crystal/matrix.js';
import { PER_PPM } from '../crystal/model.js';
import { HOUR_MS } from '../units.js';

/** One reading of a clock. The sums run from any fixed start to this reading. */
export interface ClockReading {
  atMs: number;
  offsetMs: number;
  /** The sum of shifts and announced steps. */
  movedMs: number;
  /** The number of moves of unknown size. */
  unknownMoves: number;
  /** The sum of all that trims and shifts have done. */
  ownMs: number;
  /** The integrals of temperature and of 1 over the time for which temperature is known. */
  degreeMs: number;
  measuredMs: number;
}

/** Field by field: a spread object with a field added takes several times the memory, and a year has 100,000. */
export function clockReading(sums: Omit<ClockReading, 'offsetMs'>, offsetMs: number): ClockReading {
  const { atMs, movedMs, unknownMoves, ownMs, degreeMs, measuredMs } = sums;
  return { atMs, offsetMs, movedMs, unknownMoves, ownMs, degreeMs, measuredMs };
}

/** An `outlier` lies between readings that agree with each other. Nothing bears out or refutes an `unconfirmed` one. */
export type Trust = 'inlier' | 'outlier' | 'unconfirmed';

/** Readings closer than this may share one delay in the network, so they cannot vouch for each other. */
export const INDEPENDENT_MS = 6 * HOUR_MS;
const RATE_NEIGHBOURS = 3;
/** The most that a crystal is off, and the most that any clock is, as one that has stopped. */
const MOST_PPM = { crystal: 1000, clock: 1.1e6 };
const SCATTER = { mostMs: 500, times: 6 };
/** How far a reading may miss what its neighbour predicts, beyond the scatter, and still agree with it. */
const AGREES = { ms: 250, ppm: 3 };
/** Beyond this a miss is a step of the clock, and no spell of weather. */
const STEP = { ms: 1000, ppm: 10 };
/** Two misses in a row are a change of rate, as in a cold spell, if they are alike and a crystal could make them. */
const SPELL = { mostRatio: 3, mostPpm: 200 };

/** What the clock gained by its rate alone. */
export function driftMs(from: ClockReading, to: ClockReading): number {
  return to.offsetMs - to.movedMs - (from.offsetMs - from.movedMs);
}

/** The rate around each reading, as a running median, which outliers and steps do not move. */
function usualRates(readings: readonly ClockReading[]): number[] {
  const rates: number[] = [];
  let anchor = readings[0]!;
  const places = readings.map((reading) => {
    if (reading.atMs - anchor.atMs >= INDEPENDENT_MS) {
      rates.push(driftMs(anchor, reading) / (reading.atMs - anchor.atMs));
      anchor = reading;
    }
    return rates.length;
  });
  // With fewer than three rates, one outlier would be the majority.
  while (rates.length < 3) rates.push(0);
  const width = 2 * RATE_NEIGHBOURS + 1;
  // Among a few wild readings the median is wild too, and would vouch for the pair that it came from.
  const mostPpm = rates.length < width ? MOST_PPM.crystal : MOST_PPM.clock;
  const usual = rates.map((_, i) => {
    const start = Math.max(0, Math.min(i - RATE_NEIGHBOURS, rates.length - width));
    const rate = median(rates.slice(start, start + width));
    return Math.abs(rate) > mostPpm * PER_PPM ? 0 : rate;
  });
  return places.map((place) => usual[Math.min(place, usual.length - 1)]!);
}

export interface Screening {
  trust: Trust[];
  /** One standard deviation of a reading. */
  noiseMs: number;
  /** From each inlier to the next, by index, with the step that nobody announced between them, or 0. */
  intervals: { from: number; to: number; stepMs: number }[];
}

/** Compares readings, given by their indices, with what the usual rate predicts. */
class Expectation {
  readonly scatterMs: number;
  private readonly rates: number[];

  constructor(
    private readonly readings: readonly ClockReading[],
    private readonly resolutionMs: number,
  ) {
    this.rates = usualRates(readings);
    const misses = readings.slice(1).map((_, i) => Math.abs(this.missMs(i, i + 1)));
    this.scatterMs = misses.length > 0 ? Math.min(median(misses), SCATTER.mostMs) : 0;
  }

  spanMs(from: number, to: number): number {
    return this.readings[to]!.atMs - this.readings[from]!.atMs;
  }

  missMs(from: number, to: number): number {
    return driftMs(this.readings[from]!, this.readings[to]!) - this.rates[from]! * this.spanMs(from, to);
  }

  agree(from: number | undefined, to: number | undefined, { ms, ppm } = AGREES): boolean {
    if (from === undefined || to === undefined) return false;
    const noiseMs = this.resolutionMs + SCATTER.times * this.scatterMs;
    return Math.abs(this.missMs(from, to)) <= ms + noiseMs + ppm * PER_PPM * this.spanMs(from, to);
  }

  isSpell(first: number | undefined, middle: number, last: number | undefined): boolean {
    if (first === undefined || last === undefined || this.spanMs(first, last) < INDEPENDENT_MS) return false;
    if (this.agree(first, middle) || this.agree(middle, last)) return false;
    const ppm = (from: number, to: number) => this.missMs(from, to) / this.spanMs(from, to) / PER_PPM;
    const [early, late] = [ppm(first, middle), ppm(middle, last)];
    const isAlike = early / late <= SPELL.mostRatio && early / late >= 1 / SPELL.mostRatio;
    return isAlike && Math.max(Math.abs(early), Math.abs(late)) <= SPELL.mostPpm;
  }
}

/** Runs of successive readings that agree, as [first, last] indices. */
function runsOf(count: number, agree: (from: number, to: number) => boolean): [number, number][] {
  const runs: [number, number][] = [];
  for (let i = 0; i < count; i++) {
    if (i > 0 && agree(i - 1, i)) runs.at(-1)![1] = i;
    else runs.push([i, i]);
  }
  return runs;
}

function trustOf(count: number, expected: Expectation): Trust[] {
  const runs = runsOf(count, (from, to) => expected.agree(from, to));
  const solidStarts = runs
    .filter(([first, last]) => expected.spanMs(first, last) >= INDEPENDENT_MS)
    .map(([first]) => first);
  const trust = new Array<Trust>(count);
  let before: number | undefined;
  let solid = 0;
  for (const [first, last] of runs) {
    const isSolid = solidStarts[solid] === first;
    if (isSolid) solid++;
    const after = solidStarts[solid];
    // A reading that lies between its neighbours is on the way from one to the other: the rate changed.
    const passing =
      before !== undefined &&
      after !== undefined &&
      expected.missMs(before, first) * expected.missMs(last, after) > 0;
    const isInlier = isSolid || expected.agree(before, first) || expected.agree(last, after) || passing;
    const doubt = expected.agree(before, after, STEP) ? 'outlier' : 'unconfirmed';
    trust.fill(isInlier ? 'inlier' : doubt, first, last + 1);
    if (isInlier) before = last;
  }
  // A change of rate at either end of the readings has no neighbour beyond it, and is accepted on its own.
  for (let i = 1; i < count - 1; i++) {
    if (expected.isSpell(i - 1, i, i + 1) && !trust.slice(i - 1, i + 2).includes('outlier'))
      trust.fill('inlier', i - 1, i + 2);
  }
  return trust;
}

/** `readings` are in order of time. */
export function screenReadings(readings: readonly ClockReading[], resolutionMs: number): Screening {
  const expected = new Expectation(readings, resolutionMs);
  const trust = trustOf(readings.length, expected);
  const inliers = trust.flatMap((each, i) => (each === 'inlier' ? [i] : []));
  return {
    trust,
    // The median size of the difference of two normal errors is 0.95 of their standard deviation.
    noiseMs: Math.max(expected.scatterMs / 0.95, resolutionMs / Math.sqrt(12)),
    intervals: inliers.slice(1).map((to, i) => {
      const from = inliers[i]!;
      const isRate =
        expected.agree(from, to, STEP) ||
        expected.isSpell(inliers[i - 1], from, to) ||
        expected.isSpell(from, to, inliers[i + 2]);
      return { from, to, stepMs: isRate ? 0 : expected.missMs(from, to) };
    }),
  };
}
