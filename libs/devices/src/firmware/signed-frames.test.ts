import { InputError } from '#calibration';
import fc from 'fast-check';
import { createHmac } from 'node:crypto';
import { anyPackedUpdate } from '../../../../test/support/packed-updates.js';
import {
  decodeFrames,
  decodeSignedFrames,
  deriveDeviceKey,
  encodeFrames,
  encodeSignedFrames,
} from './index.js';

const check = (property) => fc.assert(property, { seed: 1, numRuns: 100 });
const hmac = (key, data) => createHmac('sha256', key).update(data).digest();
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const SECRET = Buffer.alloc(32, 7);
const meter = { deviceId: 'zähler-1', part: 'mcp79410', key: deriveDeviceKey(SECRET, 'zähler-1', hmac) };
const update = {
  version: 36,
  shiftMs: -412,
  periodS: 0,
  minRewriteS: 0,
  rtcWrites: [{ address: 8, mask: 0xff, value: 0x94 }],
  constants: [],
  chargerWrites: [],
};
const small = encodeSignedFrames(meter, update, hmac, 11);
const anySize = fc.integer({ min: 11, max: 242 });

test('the key, the tag and the frames are as the layout says', () => {
  const key = hmac(SECRET, 'trimtab device key\0zähler-1');
  const body = Buffer.from('240508ff009400b706', 'hex');
  const tag = hex(hmac(key, Buffer.concat([Buffer.from('zähler-1\0mcp79410\0'), body]))).slice(0, 16);
  expect(hex(meter.key)).toBe(hex(key));
  expect(small.map(hex)).toEqual([`8400${hex(body)}`, `a401${tag}`]);
  expect(encodeSignedFrames(meter, update, hmac).map(hex)).toEqual([`a400${hex(body)}${tag}`]);
});

test('any update comes back from frames of any two sizes, mixed and out of order', () => {
  check(
    fc.property(anyPackedUpdate, anySize, anySize, (sent, size, otherSize) => {
      const frames = encodeSignedFrames(meter, sent, hmac, size);
      const others = encodeSignedFrames(meter, sent, hmac, otherSize).filter((_, index) => index % 2);
      for (const frame of frames) expect(frame.length).toBeLessThanOrEqual(size);
      for (const frame of frames.slice(0, -1)) expect(frame.length).toBeGreaterThan(size - 9);
      expect(decodeSignedFrames(meter, [...others, ...frames.toReversed()], hmac)).toEqual(sent);
    }),
  );
});

test.each([11, 51])('no flipped bit in frames of %d bytes changes the update', (size) => {
  const frames = encodeSignedFrames(meter, update, hmac, size);
  for (const [index, frame] of frames.entries()) {
    for (let bit = 0; bit < frame.length * 8; bit++) {
      const changed = frame.with(bit >> 3, frame[bit >> 3] ^ (1 << (bit % 8)));
      const decode = () => decodeSignedFrames(meter, frames.with(index, changed), hmac);
      // A false "last" mark gives way to the true one that follows.
      if (bit === 5 && index < frames.length - 1) expect(decode()).toEqual(update);
      else expect(decode).toThrow(InputError);
    }
  }
});

test.each([{ deviceId: 'zähler-2' }, { part: 'm41t83' }, { key: SECRET }])('%j refuses them', (other) => {
  expect(() => decodeSignedFrames({ ...meter, ...other }, small, hmac)).toThrow('fail their tag');
});

test('missing blocks, two versions and the other format are refused by name', () => {
  const decode = (frames) => () => decodeSignedFrames(meter, frames, hmac);
  expect(decode([small[1]])).toThrow('lack block 0');
  expect(decode([small[0]])).toThrow('lack the last block');
  expect(decode([small[0].subarray(0, 10), small[1]])).toThrow('frames[0] ends inside a block');
  expect(decode([...small, ...encodeSignedFrames(meter, { ...update, version: 37 }, hmac)])).toThrow('mix');
  expect(decode(encodeFrames(meter.part, update))).toThrow('has the format 1');
  expect(() => decodeFrames(meter.part, small)).toThrow(InputError);
});

test('a wrong size of frame, secret or digest is refused', () => {
  expect(() => encodeSignedFrames(meter, update, hmac, 10)).toThrow('maxBytes');
  expect(() => deriveDeviceKey(Buffer.from(hex(SECRET)), 'a', hmac)).toThrow('secret must have 32 bytes');
  expect(() => encodeSignedFrames(meter, update, (key, data) => hex(hmac(key, data)))).toThrow('hmac');
});
