// Each name here is an export of the package and, in kebab case, a route under /v1/tools.
export { tsCheck } from './chargers/ts-check.js';
export { tsCurve } from './chargers/ts-curve.js';
export { tsDesign } from './chargers/ts-design.js';
export { rtcAnalogSearch } from './rtc/tools/m41t83-analog.js';
export { rtcTrim } from './rtc/tools/measured-trim.js';
export { rcCounter, rcTable, rcWalk, rtcSensorBudget } from './rtc/tools/oscillators.js';
export { rtcCompact, rtcRangeTrim, rtcTable } from './rtc/tools/over-temperature.js';
export { rtcRegulation } from './rtc/tools/regulation-run.js';
export { an1001Coefficients } from './sensors/tools/an1001.js';
export { an942Function } from './sensors/tools/an942-function.js';
export { sensorCalibrate } from './sensors/tools/calibrate.js';
export { sensorConvert } from './sensors/tools/convert.js';
export { betaFit, polynomialFit, steinhartHartFit } from './sensors/tools/fits.js';
export { an942Table, sensorTable } from './sensors/tools/tables.js';
export { thermistorTable, twoLevelBudget, twoLevelReading } from './sensors/tools/thermistors.js';
