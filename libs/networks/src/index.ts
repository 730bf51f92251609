export * from './network.js';
export { requestPinned } from './pinned-request.js';
export * from './settings.js';
