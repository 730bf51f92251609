export { historyOf } from './history.js';
export { figure, rounded } from './meter.js';
export * from './schemas.js';
export { isoTime, type PackedSeries } from './series.js';
export { addMeter, judgeMeters, noFindings, STANDING_ORDER, worstFirst, type Terms } from './time-of-use.js';
export { trendOffsets, trendTimes } from './trend.js';
