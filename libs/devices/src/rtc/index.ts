export * from './named-registers.js';
export * from './part.js';
export * from './reach.js';
export * from './registry.js';
export { rtcSettingsSchema, type RtcSettings } from './settings.js';
export * from './shift-window.js';
export * from './trim.js';
