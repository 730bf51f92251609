// The messages of TS003, LoRaWAN's clock synchronisation at the application layer.
import { InputError } from '#calibration';
import type { Uplink } from '../network.js';

/** Unix seconds at GPS second 0, less the 18 leap seconds that hold since 2017. */
const GPS_TO_UNIX_S = 315_964_800 - 18;
const APP_TIME = 0x01;
/** Of each command that a device sends, without its first byte. */
const COMMAND_BYTES: Record<number, number> = { 0x00: 2, [APP_TIME]: 5, 0x02: 5 };
const ANSWER_REQUIRED = 0x10;
export const TOKENS = 16;

/** An AppTimeReq. */
export interface SyncRequest {
  atMs: number;
  /** The device rounds its seconds down, so this is up to a second low. */
  offsetMs: number;
  /** It rises by one each time that the device applies an answer. */
  token: number;
  needsAnswer: boolean;
  /** The correction that the network server gives, if it answers. */
  serverS: number;
  /** Whether the server answers such a request, by its default settings. */
  isServerDue: boolean;
}

function findRequest(bytes: Uint8Array): DataView | undefined {
  for (let at = 0; at < bytes.length; at += 1 + COMMAND_BYTES[bytes[at]!]!) {
    const length = COMMAND_BYTES[bytes[at]!];
    if (length === undefined) throw new InputError('payload', `has the unknown TS003 command ${bytes[at]}`);
    if (at + length >= bytes.length) throw new InputError('payload', 'ends within a TS003 command');
    if (bytes[at] === APP_TIME) return new DataView(bytes.buffer, bytes.byteOffset + at + 1, length);
  }
  return undefined;
}

/** Undefined for an uplink that holds only the other commands. */
export function readSyncRequest({ bytes, atMs, airtimeMs, serverSync }: Uplink): SyncRequest | undefined {
  const request = findRequest(bytes);
  if (!request) return undefined;
  // The count wraps: a clock that has restarted at 1970 is decades behind, and not in the next century.
  const nowS = Math.floor(atMs / 1000);
  const clockMs = 1000 * (nowS + ((request.getUint32(0, true) + GPS_TO_UNIX_S - nowS) | 0));
  const needsAnswer = (request.getUint8(4) & ANSWER_REQUIRED) !== 0;
  const serverErrorS = (serverSync.atMs - clockMs) / 1000;
  return {
    atMs,
    offsetMs: Math.round(clockMs - (atMs - airtimeMs)),
    token: request.getUint8(4) % TOKENS,
    needsAnswer,
    serverS: Math.trunc(serverErrorS) || 0,
    isServerDue: needsAnswer || Math.abs(serverErrorS) >= serverSync.leastS,
  };
}

/** An AppTimeAns. A device applies it only while its token is this one. */
export function writeSyncAnswer(token: number, forwardS: number): Uint8Array {
  const answer = new DataView(new ArrayBuffer(6));
  answer.setUint8(0, APP_TIME);
  answer.setInt32(1, forwardS, true);
  answer.setUint8(5, token);
  return new Uint8Array(answer.buffer);
}
