// The MQTT client would buffer any packet that a broker announces, up to 256 MiB. This stands before it.
import { BrokerError } from './errors.js';

export const MAX_PACKET_BYTES = 2 * 2 ** 20;

const PUBLISH = 3;
const PUBACK = 4;
const MAX_HEADER_BYTES = 5;
/** Seven bits a byte, least first: MAX_PACKET_BYTES + 1. */
const OVERSIZED_LENGTH = [0x81, 0x80, 0x80, 0x01];

interface Arriving {
  bytes: Buffer;
  /** Where its body begins in `bytes`. */
  start: number;
  /** As announced, and as read so far. */
  bodyBytes: number;
  readBytes: number;
}

/**
 * Cuts a broker's bytes into whole packets. Of an oversized message only the topic and id are kept, with zeros up to
 * one byte over the limit: the client can then tell it from others, report it and ack it.
 */
export class PacketCutter {
  private header: number[] = [];
  private packet?: Arriving;

  /** Throws a `BrokerError` for what no broker may send to this client. */
  *cut(chunk: Buffer): Generator<Buffer> {
    for (let at = 0; at < chunk.length;) {
      const packet = (this.packet ??= this.readHeader(chunk[at++]!));
      if (!packet) continue;
      const piece = chunk.subarray(at, at + packet.bodyBytes - packet.readBytes);
      if (packet.readBytes <= MAX_PACKET_BYTES) piece.copy(packet.bytes, packet.start + packet.readBytes);
      at += piece.length;
      packet.readBytes += piece.length;
      if (packet.readBytes < packet.bodyBytes) continue;
      this.packet = undefined;
      yield packet.bodyBytes > MAX_PACKET_BYTES ? emptied(packet) : packet.bytes;
    }
  }

  private readHeader(byte: number): Arriving | undefined {
    const length = this.header.push(byte);
    if (length === 1 || (byte >= 0x80 && length < MAX_HEADER_BYTES)) return undefined;
    const [first, ...digits] = this.header.splice(0) as [number, ...number[]];
    const bodyBytes = digits.reduceRight((sum, digit) => sum * 0x80 + (digit & 0x7f), 0);
    const isOversized = bodyBytes > MAX_PACKET_BYTES;
    // The client would store messages of QoS 2, which it never subscribes to, without limit.
    const isAllowed = first >> 4 === PUBLISH ? qosOf(first) < 2 : !isOversized;
    if (byte >= 0x80 || !isAllowed) throw new BrokerError('The broker does not keep to MQTT');

    const header = [first, ...(isOversized ? OVERSIZED_LENGTH : digits)];
    const bytes = Buffer.alloc(header.length + Math.min(bodyBytes, MAX_PACKET_BYTES + 1));
    bytes.set(header);
    return { bytes, start: header.length, bodyBytes, readBytes: 0 };
  }
}

/** A PUBACK for each message. One that reports success is the same four bytes in MQTT 3.1.1 and 5. */
export function acksOf(messageIds: readonly number[]): Buffer {
  return Buffer.from(messageIds.flatMap((id) => [PUBACK << 4, 2, id >> 8, id & 0xff]));
}

function qosOf(firstByte: number): number {
  return (firstByte >> 1) & 3;
}

/** The properties go too, since they may have been cut in two. */
function emptied({ bytes, start }: Arriving): Buffer {
  const idBytes = qosOf(bytes[0]!) > 0 ? 2 : 0;
  return bytes.fill(0, start + 2 + bytes.readUInt16BE(start) + idBytes);
}
