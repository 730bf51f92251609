import { ESTIMATOR } from '../tuning.js';
import { DAY_MS, YEAR_DAYS } from '../units.js';
import { PER_PPM, ROOM_C, SCALE_C } from './model.js';
import type { Epoch } from './span.js';

const { hole: HOLE } = ESTIMATOR.weather;

/** The temperatures of a stretch of time. */
export interface Weather {
  fromMs: number;
  toMs: number;
  meanC: number;
  /** Their standard deviation. */
  spreadC: number;
  /** The weight of these temperatures in a forecast: next to nothing where they only bridge a hole. */
  trust: number;
}

export const SEASONS = 24;
const SEASON_MS = (YEAR_DAYS * DAY_MS) / SEASONS;

/** The extremes so far, and each half month's mean temperature (NaN until it has been seen). */
export interface Climate {
  lowC: number;
  highC: number;
  seasonsC: number[];
}

export const NO_CLIMATE: Climate = {
  lowC: Infinity,
  highC: -Infinity,
  seasonsC: Array<number>(SEASONS).fill(NaN),
};

const seasonOf = (atMs: number) => ((Math.floor(atMs / SEASON_MS) % SEASONS) + SEASONS) % SEASONS;

/** The weather of each epoch's span. Without a sensor it is the temperature that the fit assumed. */
export function weatherOf(startMs: number, epochs: readonly Epoch[]): Weather[] {
  return epochs.map(({ atMs, span, thermometer }, index) => {
    const fromMs = index === 0 ? startMs : epochs[index - 1]!.atMs;
    const msPerPpm = (atMs - fromMs) * PER_PPM;
    if (msPerPpm === 0) return { fromMs, toMs: atMs, meanC: thermometer.tempC, spreadC: 0, trust: 1 };
    const mean = span.u1 / msPerPpm;
    const spreadC = SCALE_C * Math.sqrt(Math.max(0, span.u2 / msPerPpm - mean * mean));
    const bridged = atMs - fromMs > HOLE.afterMs && span.highC <= span.lowC;
    return { fromMs, toMs: atMs, meanC: ROOM_C + SCALE_C * mean, spreadC, trust: bridged ? HOLE.weight : 1 };
  });
}

/** `weather` is that of the epochs. */
export function extendClimate(
  before: Climate,
  weather: readonly Weather[],
  epochs: readonly Epoch[],
): Climate {
  const climate = { lowC: before.lowC, highC: before.highC, seasonsC: before.seasonsC.slice() };
  weather.forEach(({ fromMs, toMs, meanC }, index) => {
    const { span, errorTempC } = epochs[index]!;
    const { lowC, highC } = span;
    const isMeasured = !Number.isNaN(errorTempC) && climate.lowC !== Infinity;
    climate.lowC = Math.min(climate.lowC, lowC, isMeasured ? errorTempC : Infinity);
    climate.highC = Math.max(climate.highC, highC, isMeasured ? errorTempC : -Infinity);
    if (lowC > highC || toMs - fromMs > SEASON_MS) return;
    const season = seasonOf((fromMs + toMs) / 2);
    const known = climate.seasonsC[season]!;
    const weight = Math.min(1, (2 * (toMs - fromMs)) / SEASON_MS);
    climate.seasonsC[season] = Number.isNaN(known) ? meanC : known + weight * (meanC - known);
  });
  return climate;
}

/** The mean of the half months around a stretch of time; NaN unless all have been seen. */
export function usualC({ seasonsC }: Climate, fromMs: number, toMs: number): number {
  let sum = 0;
  let count = 0;
  for (let atMs = fromMs - SEASON_MS; atMs <= toMs + SEASON_MS; atMs += SEASON_MS / 4, count++) {
    sum += seasonsC[seasonOf(atMs)]!;
    if (Number.isNaN(sum)) return NaN;
  }
  return sum / count;
}
