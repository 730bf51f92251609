// What the package exports as `trimtab/devices`. These names must keep working; the rest of the library may change.

// One function for each calculator of the API
export * from './calculators.js';
export type { Calculator } from './index.js';

// Parts and profiles
export { describeParts, parseInput, profileSettingsSchema, rtcSettingsSchema } from './index.js';
export type { PartDescription, ProfileSettings, RtcSettings } from './index.js';

// From one clock's log to its crystal's curve
export { fitClock, type ClockLog } from './fit-clock.js';
export type { ClockCalibration } from './index.js';

// From a correction to registers, and back
export { fixedSection, sectionCorrection, tableEntry, tableSection } from './index.js';
export type { RegisterWrite, RtcSection, TrimTable } from './index.js';

// What firmware receives
export { cHeader, decodeFrames, encodeFrames, packUpdate } from './index.js';
export type { ChargerSection, DeviceConfig, PackedUpdate, SensorSection } from './index.js';
export { decodeSignedFrames, deriveDeviceKey, encodeSignedFrames } from './index.js';
export type { Hmac, Recipient } from './index.js';

// What firmware sends
export { decodeUplink, DEVICE_PORT, encodeUplink, type DeviceUplink } from './index.js';
