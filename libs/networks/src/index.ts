export * from './network.js';
export * from './settings.js';
