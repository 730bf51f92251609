export { isDlmsTime, readDlmsTime, type DlmsReading } from './date-time.js';
export { dlmsSettingsSchema, type DlmsSettings } from './settings.js';
export { nameDlmsOffset } from './wrong-setting.js';
export { TimeZone, wallTimeMs, zoneSchema } from './zone.js';
