export { checkSettings, warningsOf } from './check-settings.js';
export { afterJoin, hasWorkInHand, queuedUpdateOf, type LinkMemory } from './link/memory.js';
export { judgeQueue, outdatedMarks } from './link/outdated.js';
export { afterSending, planDownlinks, type Offer, type Plan } from './link/plan.js';
export { takeRequest } from './link/requests.js';
export { contentsOf, hasReading, type Contents } from './lorawan/contents.js';
export * from './network.js';
export * from './registry.js';
export * from './settings.js';
