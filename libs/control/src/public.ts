// What the package exports as `trimtab/control`. These names must keep working; the rest of the library may change.

// From a log to curves and registers, by the service's own controller
export { fitLog, type Log } from './offline/fit.js';
export type { LogFit } from './offline/log-fit.js';
