// Statistics that identify a column from its numbers when its heading does not.
import { ZERO_C_IN_K } from '#calibration';
import { TEMPERATURE } from '../columns/units.js';

/** Wider than real parts need, as the temperature's unit may not be known yet. */
const BETA_RANGE_K = [1000, 20_000] as const;
const MAX_MISFIT = 0.3;

function pairsOf(a: readonly number[], b: readonly number[]): [number, number][] {
  return a.flatMap((value, i) => (Number.isFinite(value + b[i]!) ? [[value, b[i]!]] : []));
}

export function median(values: readonly number[]): number {
  const sorted = new Float64Array(values.filter(Number.isFinite)).sort();
  return sorted[sorted.length >> 1] ?? NaN;
}

export function rangeOf(values: readonly number[]): [number, number] {
  const finite = values.filter(Number.isFinite);
  return [
    finite.reduce((a, b) => Math.min(a, b), Infinity),
    finite.reduce((a, b) => Math.max(a, b), -Infinity),
  ];
}

/** The straight line of ln R over 1/T. `misfit` is the scatter about it, as a share of all the scatter of ln R. */
export function betaLine(temperatures: readonly number[], resistances: readonly number[], unit = 'C') {
  const points = pairsOf(
    temperatures.map((value) => 1 / (TEMPERATURE[unit]!.toBase(value) + ZERO_C_IN_K)),
    resistances.map(Math.log),
  );
  const mean = (term: (x: number, y: number) => number) =>
    points.reduce((sum, [x, y]) => sum + term(x, y), 0) / points.length;
  const [meanX, meanY] = [mean((x) => x), mean((_, y) => y)];
  const [xx, yy] = [mean((x) => (x - meanX) ** 2), mean((_, y) => (y - meanY) ** 2)];
  const xy = mean((x, y) => (x - meanX) * (y - meanY));
  const betaK = xy / xx;
  const misfit = Math.sqrt(Math.max(0, 1 - xy ** 2 / (xx * yy)));
  return {
    betaK,
    misfit,
    isNtc: points.length >= 3 && betaK > BETA_RANGE_K[0] && betaK < BETA_RANGE_K[1] && misfit < MAX_MISFIT,
    isPtc: points.length >= 3 && betaK < 0 && misfit < MAX_MISFIT,
    at: (tempC: number) => Math.exp(meanY + betaK * (1 / (tempC + ZERO_C_IN_K) - meanX)),
  };
}

/** The share of values that follow at the usual step. */
export function evenness(values: readonly number[]): number {
  const finite = values.filter(Number.isFinite);
  const steps = finite.slice(1).map((value, i) => value - finite[i]!);
  const step = median(steps);
  const even = steps.filter((other) => Math.abs(other - step) < Math.abs(step) / 100);
  return even.length < 2 ? 0 : even.length / steps.length;
}

/** Whether the values go in even steps, as a table's temperatures do. Some rows may be missing. */
export function isStepped(values: readonly number[]): boolean {
  return evenness(values) >= 0.7;
}

/** Whether `other` is `celsius` again in another unit, to within the rounding of whole degrees. */
export function repeatsIn(unit: string, celsius: readonly number[], other: readonly number[]): boolean {
  const pairs = pairsOf(celsius, other);
  const agreeing = pairs.filter(([tempC, value]) => Math.abs(TEMPERATURE[unit]!.toBase(value) - tempC) < 0.8);
  return agreeing.length >= Math.max(3, 0.9 * pairs.length);
}

/** How far `values` typically lie above `reference`, as a ratio. */
export function ratioTo(reference: readonly number[], values: readonly number[]): number {
  return median(pairsOf(reference, values).map(([a, b]) => b / a));
}
