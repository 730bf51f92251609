// The second format: the version, the message and one tag, cut into blocks. docs/binary-forms.md gives the layout.
import { InputError } from '#calibration';
import { ByteReader, varint, within, type Range } from './bytes.js';
import { readMessage, writeMessage } from './message.js';
import type { PackedUpdate } from './packed-update.js';

/** HMAC-SHA-256, which the caller supplies. In Node: `createHmac('sha256', key).update(data).digest()`. */
export type Hmac = (key: Uint8Array, data: Uint8Array) => Uint8Array;

/** The one device that will accept the frames. */
export interface Recipient {
  deviceId: string;
  /** Its profile's `rtc.part`. */
  part: string;
  /** See `deriveDeviceKey`. */
  key: Uint8Array;
}

const FORMAT = 2;
const FORMAT_SHIFT = 6;
const LAST_BLOCK = 0x20;
const VERSION_BITS = 0x1f;
const HEAD_BYTES = 2;
const BLOCK_BYTES = 9;
const MAX_BLOCKS = 256;
const TAG_BYTES = 8;
export const KEY_BYTES = 32;
/** LoRaWAN's smallest and largest payloads. */
export const SIGNED_FRAME_BYTES: Range = [HEAD_BYTES + BLOCK_BYTES, 242];
export const DEFAULT_FRAME_BYTES = 51;

const utf8 = (text: string): Uint8Array => new TextEncoder().encode(text);

function checkedHmac(hmac: Hmac, field: string, key: Uint8Array, data: Uint8Array): Uint8Array {
  if (key.length !== KEY_BYTES)
    throw new InputError(field, `must have ${KEY_BYTES} bytes, not ${key.length}`);
  const digest = hmac(key, data);
  if (digest.length !== KEY_BYTES) throw new InputError('hmac', `must return ${KEY_BYTES} bytes`);
  return Uint8Array.from(digest);
}

/** The key that one device holds. It tells nothing of the secret, or of another device's key. */
export function deriveDeviceKey(secret: Uint8Array, deviceId: string, hmac: Hmac): Uint8Array {
  return checkedHmac(hmac, 'secret', secret, utf8(`trimtab device key\0${deviceId}`));
}

/** The device's id and part are signed but not sent, so they cost no bytes. */
function tag({ deviceId, part, key }: Recipient, body: Uint8Array, hmac: Hmac): Uint8Array {
  const data = Uint8Array.of(...utf8(`${deviceId}\0${part}\0`), ...body);
  return checkedHmac(hmac, 'key', key, data).subarray(0, TAG_BYTES);
}

/** The frames, of at most `maxBytes` each, that carry an update to one device and no other. */
export function encodeSignedFrames(
  recipient: Recipient,
  update: PackedUpdate,
  hmac: Hmac,
  maxBytes: number = DEFAULT_FRAME_BYTES,
): Uint8Array[] {
  const frameBlocks = Math.floor(
    (within('maxBytes', maxBytes, SIGNED_FRAME_BYTES) - HEAD_BYTES) / BLOCK_BYTES,
  );
  const message = writeMessage(update);
  const body = Uint8Array.of(...varint(update.version), ...message);
  const sealed = Uint8Array.of(...body, ...tag(recipient, body, hmac));
  const blocks = within('blocks.length', Math.ceil(sealed.length / BLOCK_BYTES), [1, MAX_BLOCKS]);
  return Array.from({ length: Math.ceil(blocks / frameBlocks) }, (_, index) => {
    const first = index * frameBlocks;
    const end = first + frameBlocks;
    const head =
      (FORMAT << FORMAT_SHIFT) | (end >= blocks ? LAST_BLOCK : 0) | (update.version & VERSION_BITS);
    return Uint8Array.of(head, first, ...sealed.subarray(first * BLOCK_BYTES, end * BLOCK_BYTES));
  });
}

export const isSignedFrame = ([head = 0]: Uint8Array): boolean => head >> FORMAT_SHIFT === FORMAT;

function readFrame(frame: Uint8Array, field: string) {
  within(`${field}.length`, frame.length, [HEAD_BYTES + 1, SIGNED_FRAME_BYTES[1]]);
  const reader = new ByteReader(frame, field);
  const head = reader.byte();
  if (head >> FORMAT_SHIFT !== FORMAT)
    throw new InputError(field, `has the format ${head >> FORMAT_SHIFT}, and a signed frame has ${FORMAT}`);
  const start = reader.byte() * BLOCK_BYTES;
  const piece = reader.rest();
  const isLast = (head & LAST_BLOCK) !== 0;
  if (!isLast && piece.length % BLOCK_BYTES !== 0) throw new InputError(field, 'ends inside a block');
  return { versionBits: head & VERSION_BITS, isLast, start, piece };
}

function join(frames: readonly Uint8Array[]): { versionBits: number; sealed: Uint8Array } {
  const read = frames.map((frame, index) => readFrame(frame, `frames[${index}]`));
  const last = read.findLast((frame) => frame.isLast);
  if (!last) throw new InputError('frames', 'lack the last block');
  const { versionBits } = last;
  if (read.some((frame) => frame.versionBits !== versionBits)) throw new InputError('frames', 'mix versions');

  const received: number[] = [];
  for (const { start, piece } of read) piece.forEach((byte, index) => (received[start + index] = byte));
  const sealed = Uint8Array.from({ length: last.start + last.piece.length }, (_, index) => {
    const byte = received[index];
    if (byte === undefined) throw new InputError('frames', `lack block ${Math.floor(index / BLOCK_BYTES)}`);
    return byte;
  });
  return { versionBits, sealed };
}

/** Checks and reads the signed frames of one update: of any sizes, in any order and with repeats. */
export function decodeSignedFrames(
  recipient: Recipient,
  frames: readonly Uint8Array[],
  hmac: Hmac,
): PackedUpdate {
  const { versionBits, sealed } = join(frames);
  if (sealed.length <= TAG_BYTES) throw new InputError('frames', 'are too short to hold an update');
  const body = sealed.subarray(0, -TAG_BYTES);
  // Every byte is compared, so that the time taken does not show how much of a forged tag is right.
  const difference = tag(recipient, body, hmac).reduce(
    (bits, byte, index) => bits | (byte ^ (sealed[body.length + index] ?? 0)),
    0,
  );
  if (difference !== 0)
    throw new InputError('frames', 'fail their tag: they are damaged, or for another device, part or key');

  const reader = new ByteReader(body, 'message');
  const version = reader.varint();
  if ((version & VERSION_BITS) !== versionBits)
    throw new InputError('frames', `are not marked as version ${version}, which they hold`);
  return readMessage(reader.rest(), version);
}
