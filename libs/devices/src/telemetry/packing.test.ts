import fc from 'fast-check';
import { packSamples, unpackSamples } from './packing.js';
import { readingsSchema, REGISTER_LIMITS } from '#devices';

const number = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
  fc.tuple(fc.maxSafeInteger(), fc.nat(9)).map(([digits, places]) => digits / 10 ** places),
  fc.tuple(fc.integer(), fc.nat(9)).map(([digits, places]) => digits / 10 ** places),
);
const registers = fc.dictionary(
  fc.stringMatching(/^[ -~]{1,32}$/),
  fc.integer({ min: 0, max: 2 ** 32 - 1 }),
  {
    minKeys: 1,
    maxKeys: 8,
    noNullPrototype: true,
  },
);
const valuesOf = ({ type, options }) =>
  type === 'enum' ? fc.constantFrom(...options) : type === 'boolean' ? fc.boolean() : number;
const readings = Object.entries(readingsSchema.shape).map(([name, schema]) => [
  name,
  name === 'registers' ? registers : valuesOf(schema.unwrap()),
]);
const samples = fc.array(
  fc.record(
    { atMs: fc.integer({ min: 0, max: 2 ** 48 - 1 }), ...Object.fromEntries(readings) },
    { requiredKeys: ['atMs'] },
  ),
);

test('every reading comes back exactly, from packed samples joined as they are', () => {
  fc.assert(
    fc.property(samples, samples, (some, more) => {
      expect(unpackSamples(Buffer.concat([packSamples(some), packSamples(more)]))).toEqual([
        ...some,
        ...more,
      ]);
    }),
    { seed: 1, numRuns: 200 },
  );
});

// Stored data depends on these bytes.
test.each([
  [{ tempC: -3.25 }, '0a 8905'],
  [{ offsetMs: 412 }, '10 b806'],
  [{ adc: 1, vdd: 3.3 }, '18 02 21 42'],
  [{ refTempC: 1 / 3 }, '2f 3fd5555555555555'],
  [{ errorPpm: 0, stepMs: -1, clockReset: true, configVersion: 2 }, '30 00 38 01 40 02 48 04'],
  [{ tsVolts: 0.5, chargerZone: 'hot' }, '51 0a 58 08'],
  [{ roundTripMs: 3, clockStatus: 'doubtful' }, '60 06 68 02'],
  [{ stepIsExact: true }, '78 02'],
  [{ registers: { CAL: 148, B: 0 }, adc: 1 }, '70 04 03 43414c a802 01 42 00 18 02'],
])('%j is stored as %s', (sample, hex) => {
  const bytes = packSamples([{ atMs: 0x0195_4f00_b000, ...sample }]);
  expect(bytes.toString('hex')).toBe(`01954f00b000${hex.replaceAll(' ', '')}00`);
});

test('the largest samples fit, wherever the first registers come', () => {
  const numbers = Object.entries(readingsSchema.shape).filter(
    ([, schema]) => schema.unwrap().type === 'number',
  );
  const plain = Object.fromEntries([['atMs', 1], ...numbers.map(([name]) => [name, 1 / 3])]);
  const names = Array.from({ length: REGISTER_LIMITS.count }, (_, i) =>
    `${i}`.padStart(REGISTER_LIMITS.nameChars, 'R'),
  );
  const full = {
    ...plain,
    registers: Object.fromEntries(names.map((name) => [name, REGISTER_LIMITS.value])),
  };
  for (const block of [[full], [plain, plain, full], Array(128).fill(full)])
    expect(unpackSamples(packSamples(block))).toEqual(block);
});

test('bytes that are cut short or from a later release are refused', () => {
  const bytes = packSamples([{ atMs: 1, tempC: 21.5, registers: { OSCTRIM: 148 } }]);
  for (let length = 1; length < bytes.length; length++)
    expect(() => unpackSamples(bytes.subarray(0, length))).toThrow(/out of range|bounds/);
  expect(() => unpackSamples(Buffer.from('000000000001f80000', 'hex'))).toThrow('unknown field 31');
});
