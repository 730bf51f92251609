export const HOUR_MS = 3_600_000;
export const DAY_MS = 86_400_000;
export const YEAR_DAYS = 365.25;

/** Seconds that a clock gains in a day for each ppm of rate. */
export const S_PER_DAY_PER_PPM = 0.0864;

/** The industrial range, which tables and reported curves cover. */
export const COLDEST_C = -40;
export const HOTTEST_C = 85;

/** Temperatures from `COLDEST_C` to `HOTTEST_C`, both included. */
export function temperatureGridC(stepC: number): number[] {
  return Array.from(
    { length: Math.floor((HOTTEST_C - COLDEST_C) / stepC) + 1 },
    (_, i) => COLDEST_C + i * stepC,
  );
}

/** The temperatures at which curves are reported. */
export const CURVE_GRID_C = temperatureGridC(5);

export function clamp(value: number, lowest: number, highest: number): number {
  return Math.min(highest, Math.max(lowest, value));
}

/** Far above the rounding of a few operations, and far below any fraction that decimal inputs can mean. */
const ROUNDING_SHARE = 1e-12;

/** As `Math.floor`, but a whole number stays whole where binary fractions put it just below, as in 3.3 / 3 x 2090. */
export const wholeBelow = (value: number): number => Math.floor(value + Math.abs(value) * ROUNDING_SHARE);

/** As `Math.ceil`, with the same care. */
export const wholeAbove = (value: number): number => Math.ceil(value - Math.abs(value) * ROUNDING_SHARE);
