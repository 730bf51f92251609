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
