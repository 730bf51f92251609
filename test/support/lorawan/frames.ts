// A device's side of the binary forms, written from their documentation. It shares no code with the product.
import { createHmac } from 'node:crypto';
import { crc32 } from 'node:zlib';

export const varint = (value) =>
  value < 128 ? [value] : [128 + (value % 128), ...varint(Math.floor(value / 128))];

function reader(bytes) {
  let at = 0;
  const u8 = () => bytes.readUInt8(at++);
  const unsigned = () => {
    const byte = u8();
    return byte < 128 ? byte : byte - 128 + 128 * unsigned();
  };
  const signed = () => {
    const zigzag = unsigned();
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
  };
  return { u8, u16: () => u8() + 256 * u8(), unsigned, signed, rest: () => bytes.subarray(at) };
}

/** The clock's part of a message: its writes, shift and table. Addresses are their low bytes. */
export function readMessage(bytes) {
  const { u8, u16, unsigned, signed } = reader(bytes);
  const contents = u8();
  if (contents & 0xc0) throw new Error('This firmware has no sensor constants and no charger');
  const writes = Array.from({ length: contents & 3 }, () => ({ address: u8(), mask: u16(), value: u16() }));
  const shiftMs = contents & 4 ? signed() : 0;
  if (contents & 8) unsigned();
  if (contents & 16) unsigned();
  if (!(contents & 32)) return { writes, shiftMs };
  const head = { address: u8(), mask: u16(), unit: u8() ? 'mHz' : undefined, startC: signed(), stepC: u8() };
  let value = 0;
  return {
    writes,
    shiftMs,
    table: { ...head, values: Array.from({ length: u8() }, () => (value += signed())) },
  };
}

/** Collects the pieces of one update, in any order. With a `key` it takes signed frames, and no others. */
export class Inbox {
  private pieces = [];
  private count;
  private delivery;

  constructor(
    private readonly deviceId,
    private readonly part,
    private readonly key?,
  ) {}

  /** Gives the version and the message when this frame completes them. */
  take(frame) {
    if (frame[0] >> 6 !== (this.key ? 2 : 1)) return undefined;
    return this.key ? this.takeSigned(frame) : this.takePlain(frame);
  }

  private takePlain(frame) {
    const covered = frame.subarray(0, -4);
    if (crc32(Buffer.concat([Buffer.from(this.part), covered])) !== frame.readUInt32LE(covered.length))
      return undefined;
    const { unsigned, rest } = reader(covered.subarray(1));
    const version = unsigned();
    const message = this.collect(version, frame[0] & 31, [rest()], frame[0] & 32);
    return message && { version, message };
  }

  private takeSigned(frame) {
    const blocks = [];
    for (let at = 2; at < frame.length; at += 9) blocks.push(frame.subarray(at, at + 9));
    const sealed = this.collect(frame[0] & 31, frame[1], blocks, frame[0] & 32);
    if (!sealed) return undefined;
    const covered = sealed.subarray(0, -8);
    const tag = createHmac('sha256', this.key)
      .update(`${this.deviceId}\0${this.part}\0`)
      .update(covered)
      .digest();
    if (!tag.subarray(0, 8).equals(sealed.subarray(-8))) return undefined;
    const { unsigned, rest } = reader(covered);
    return { version: unsigned(), message: rest() };
  }

  private collect(delivery, first, pieces, isLast) {
    if (delivery !== this.delivery) [this.delivery, this.pieces, this.count] = [delivery, [], undefined];
    pieces.forEach((piece, index) => (this.pieces[first + index] = piece));
    if (isLast) this.count = first + pieces.length;
    const all = Array.from({ length: this.count ?? 0 }, (_, index) => this.pieces[index]);
    if (all.length === 0 || all.includes(undefined)) return undefined;
    this.delivery = undefined;
    return Buffer.concat(all);
  }
}
