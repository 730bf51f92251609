export { cHeader } from './c-header.js';
export { fleetTrim } from './fleet-trim.js';
export { decodeFrames, encodeFrames } from './frames.js';
export { packUpdate } from './pack.js';
export type { PackedUpdate } from './packed-update.js';
export {
  decodeSignedFrames,
  deriveDeviceKey,
  encodeSignedFrames,
  isSignedFrame,
  KEY_BYTES,
} from './signed-frames.js';
export type { Hmac, Recipient } from './signed-frames.js';
export { decodeUplink, DEVICE_PORT, encodeUplink, type DeviceUplink } from './uplink.js';
