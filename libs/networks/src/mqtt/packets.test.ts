import { MAX_PACKET_BYTES, PacketCutter } from './packets.js';

const PING = Buffer.from([0xd0, 0]);
/** Topic `a`, id 7. */
const NAMING = [0, 1, 97, 0, 7];

describe("a broker's bytes", () => {
  it('give the same packets however they are split', () => {
    const packets = [PING, Buffer.from([0x32, 0x82, 1, ...NAMING, ...Array(125).fill(9)]), PING];
    const bytes = Buffer.concat(packets);
    for (const size of [1, 2, 3, 64, bytes.length]) {
      const cutter = new PacketCutter();
      const cut: Buffer[] = [];
      for (let at = 0; at < bytes.length; at += size) cut.push(...cutter.cut(bytes.subarray(at, at + size)));
      expect(cut).toEqual(packets);
    }
  });

  it('keep only the topic and id of the largest message that MQTT allows', () => {
    const cutter = new PacketCutter();
    const cut = [...cutter.cut(Buffer.from([0x32, 0xff, 0xff, 0xff, 0x7f, ...NAMING]))];
    const piece = Buffer.alloc(2 ** 20, 1);
    for (let left = 2 ** 28 - 1 - NAMING.length; left > 0; left -= piece.length) {
      cut.push(...cutter.cut(piece.subarray(0, left)));
    }
    cut.push(...cutter.cut(PING));

    const kept = Buffer.alloc(5 + MAX_PACKET_BYTES + 1);
    kept.set([0x32, 0x81, 0x80, 0x80, 1, ...NAMING]);
    expect(cut.map((packet, i) => packet.equals([kept, PING][i]))).toEqual([true, true]);
  });

  it.each([
    ['a huge packet that is no message', [0x20, 0xff, 0xff, 0xff, 0x7f]],
    ['a length of five bytes', [0x30, 0x80, 0x80, 0x80, 0x80]],
    ['a message at QoS 2', [0x34, 5]],
  ])('are refused at the header of %s', (_name, header) => {
    expect(() => [...new PacketCutter().cut(Buffer.from(header))]).toThrow('does not keep to MQTT');
  });
});
