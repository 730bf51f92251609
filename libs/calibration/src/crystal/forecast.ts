import { ESTIMATOR } from '../tuning.js';
import { clamp, DAY_MS } from '../units.js';
import { usualC, type Climate, type Weather } from './climate.js';
import { ROOM_C } from './model.js';

const { chamberSpreadC: CHAMBER_SPREAD_C, memoryDays: MEMORY_DAYS, trend: TREND } = ESTIMATOR.weather;

export interface Temperatures {
  meanC: number;
  spreadC: number;
  /** The part of the spread that comes from one span differing from the next, rather than day from night. */
  swingC: number;
}

const ROOM: Temperatures = { meanC: ROOM_C, spreadC: 0, swingC: 0 };

/** The weather so far, with weights that fade over `memoryDays`. */
export function recentTemperatures(weather: readonly Weather[], memoryDays: number): Temperatures {
  const last = weather.at(-1);
  if (!last) return ROOM;
  const fade = (atMs: number) => Math.exp((atMs - last.toMs) / (memoryDays * DAY_MS));
  let total = 0;
  let sum = 0;
  let squares = 0;
  let within = 0;
  let fadedMs = NaN;
  let faded = NaN;
  for (const { fromMs, toMs, meanC, spreadC, trust } of weather) {
    // A span begins where the one before it ended.
    const before = fromMs === fadedMs ? faded : fade(fromMs);
    faded = fade((fadedMs = toMs));
    const weight = trust * (faded - before);
    total += weight;
    sum += weight * meanC;
    squares += weight * meanC * meanC;
    within += weight * spreadC * spreadC;
  }
  if (total === 0) return { meanC: last.meanC, spreadC: 0, swingC: 0 };
  const meanC = sum / total;
  const between = Math.max(0, squares / total - meanC * meanC);
  const spreadC = Math.sqrt(between + within / total);
  const brief = last.toMs - weather[0]!.fromMs < DAY_MS;
  return spreadC > CHAMBER_SPREAD_C[brief ? 'day' : 'weeks']
    ? ROOM
    : { meanC, spreadC, swingC: Math.sqrt(between) };
}

/** A line through the weather, drawn toward level where the record is too short to tell season from spell. */
function trendCPerDay(weather: readonly Weather[]): number {
  let [total, sumT, sumC, sumTT, sumTC] = [0, 0, 0, 0, 0];
  for (const { fromMs, toMs, meanC, trust } of weather) {
    const weight = (trust * (toMs - fromMs)) / DAY_MS;
    const day = ((fromMs + toMs) / 2 - weather[0]!.fromMs) / DAY_MS;
    total += weight;
    sumT += weight * day;
    sumC += weight * meanC;
    sumTT += weight * day * day;
    sumTC += weight * day * meanC;
  }
  if (total === 0) return 0;
  const caution = TREND.priorDays ** 3 / 12;
  const trend = (sumTC - (sumT * sumC) / total) / (sumTT - (sumT * sumT) / total + caution);
  return clamp(trend, -TREND.steepestCPerDay, TREND.steepestCPerDay);
}

/**
 * Gives the temperatures of the next `days`: the present spell fades into the season's level, which moves as it did
 * last year or, in the first year, as it has lately. A refit asks for many horizons, so the weather is read only once.
 */
export function temperatureForecast(
  weather: readonly Weather[],
  climate: Climate,
): (days: number) => Temperatures {
  const level = recentTemperatures(weather, MEMORY_DAYS.level);
  const nowMs = weather.at(-1)?.toMs;
  if (nowMs === undefined || level === ROOM) return () => level;
  const levelMs = nowMs - MEMORY_DAYS.level * DAY_MS;
  const usualLevelC = usualC(climate, levelMs, levelMs);
  const trend = trendCPerDay(weather);
  const presentC = recentTemperatures(weather, MEMORY_DAYS.present).meanC;
  return (days) => {
    const lastYearC = usualC(climate, nowMs, nowMs + days * DAY_MS) - usualLevelC;
    const turnC = Number.isNaN(lastYearC)
      ? trend * (MEMORY_DAYS.level + Math.min(days, TREND.longestDays) / 2)
      : lastYearC;
    const seasonC = level.meanC + turnC;
    const spellShare = (MEMORY_DAYS.spell / days) * -Math.expm1(-days / MEMORY_DAYS.spell);
    return {
      meanC: seasonC + spellShare * (presentC - seasonC),
      spreadC: level.spreadC,
      swingC: level.swingC,
    };
  };
}
