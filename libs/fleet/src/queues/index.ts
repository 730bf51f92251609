// `#fleet/queues`: what a health check needs. It runs every few seconds, and loading Nest would take most of its time.
export { queueOptions, type QueueAddress } from './backend.js';
export { runTrial, trialQueueOf } from './trial.js';
