import { createHash } from 'node:crypto';
import { packJson, unpackJson } from './packed-json.js';
import { PHRASES, SHAPES, WORDS } from './vocabulary.js';

/** As text too, since the order of keys shows in the API's answers. */
function expectAsJson(value) {
  const unpacked = unpackJson(packJson(value));
  expect(JSON.stringify(unpacked)).toBe(JSON.stringify(value));
  expect(unpacked).toEqual(JSON.parse(JSON.stringify(value)));
}

test.each([
  ['numbers', [0, -0, 1, -1, 0.1 + 0.2, 1e-7, 2 ** 48, -(2 ** 53), 1e300, 5e-324, NaN, -Infinity, 0.1 + 0.2]],
  [
    'a series at the limit of its digits',
    [2 ** 26 - 1, 1 - 2 ** 26, 2 ** 26 - 1, 1 - 2 ** 26, 2 ** 26 - 1, 0],
  ],
  ['a series whose last number needs more places', [67_000_000, 1, 0.5]],
  ['a series with a negative zero', [-0, 0.5, -0.5]],
  ['a series longer than the buffers', Array.from({ length: 5000 }, (_, i) => (i * i * 7919) % 1_000_003)],
  ['absent values', { a: undefined, b: null, list: [undefined, 1], empty: [{}, {}], none: [] }],
  [
    'rows in another order of keys',
    [
      { a: 1, b: 2 },
      { b: 2, a: 1 },
    ],
  ],
  [
    'rows with other keys',
    [
      [{ a: 1 }, { a: 1, b: 2 }],
      [{ a: 1, b: 2 }, { a: 1 }],
      [{ a: 1 }, null],
    ],
  ],
  [
    'rows with absent values',
    [
      { a: 1, b: undefined },
      { b: undefined, a: [{ c: 1 }, { c: 2 }] },
    ],
  ],
  [
    'text',
    [
      '',
      '\u0000\u0001 to \n',
      'Zähler 😀 to \u007f',
      '😀 to ü',
      '\ud83d',
      PHRASES.join(''),
      'x'.repeat(9000),
    ],
  ],
  [
    'times',
    [
      '2026-03-01T04:00:00.000Z',
      '0001-99-00T00:00:00.001Z',
      '2026-03-01T04:00:00Z',
      '+012026-03-01T04:00:00.000Z',
    ],
  ],
  ['every word', WORDS],
  [
    'every shape, in either order',
    SHAPES.flatMap((keys) => [keys, keys.toReversed()]).map((keys) =>
      Object.fromEntries(keys.map((key, i) => [key, i])),
    ),
  ],
])('packing keeps %s', (_, value) => expectAsJson(value));

test('a key named __proto__ stays a field', () => {
  const text = '[{"__proto__":{"a":1}},[{"__proto__":1},{"__proto__":2}]]';
  expect(JSON.stringify(unpackJson(packJson(JSON.parse(text))))).toBe(text);
});

test('packing keeps random values', () => {
  let seed = 1;
  const below = (count) => (seed = (seed * 48_271) % 2_147_483_647) % count;
  const many = (most, make) => Array.from({ length: below(most) }, (_, i) => make(i));
  const decimal = () => (below(2 ** 30) - 2 ** 29) / 10 ** below(12);
  const text = () =>
    many(
      4,
      () =>
        [WORDS[below(WORDS.length)], PHRASES[below(PHRASES.length)], String.fromCharCode(below(300))][
          below(3)
        ],
    ).join('');
  const curve = () => {
    const [scale, power, factor] = [10 ** below(7), below(6), below(2000) - 1000];
    return many(40, (i) => (factor * i ** power + below(3)) / scale);
  };
  const value = (depth) => {
    const rowOf = (keys) => Object.fromEntries(keys.map((key) => [key, value(depth + 1)]));
    const rows = (keys) => many(5, () => rowOf(keys));
    const nested = [
      () => many(4, () => value(depth + 1)),
      () => rowOf(many(4, text)),
      () => rows(many(4, text)),
    ];
    const makers = [decimal, text, curve, () => below(2) === 0, () => null, ...(depth < 3 ? nested : [])];
    return makers[below(makers.length)]();
  };
  const values = Array.from({ length: 1000 }, () => value(0));
  expect(values.map((one) => JSON.stringify(unpackJson(packJson(one))))).toEqual(
    values.map((one) => JSON.stringify(one)),
  );
});

test('a trim table takes little more than half a byte an entry', () => {
  const values = Array.from({ length: 126 }, (_, i) => Math.round(600 - 1.1 * (i - 65) ** 2));
  expect(packJson(values).length).toBeLessThan(75);
});

describe('what is stored', () => {
  const value = {
    curve: [0, 5, 10, 15].map((tempC) => ({ tempC, errorPpm: -(tempC ** 2) / 8 - 1 })),
    other: [null, true, false, -1.5, 1 / 3, 1 / 3, 'Version 2', '\n', '2026-03-01T04:00:00.000Z'],
  };
  const stored = Buffer.from(
    '0a024105056f746865720b040a024243090410a0010009041b9f3fd9c9b1ba38000809000201111d033fd55555555555550400050200320604225c6e2207cdcbd40980b48913',
    'hex',
  );

  test('stays readable', () => expect(unpackJson(stored)).toEqual(value));

  test('keeps the places of its words, phrases and shapes', () => {
    const released = [WORDS.slice(0, 107), PHRASES.slice(0, 23), SHAPES.slice(0, 27)];
    expect(createHash('sha256').update(JSON.stringify(released)).digest('hex').slice(0, 16)).toBe(
      '759a44f40ed332c3',
    );
    expect(WORDS.length).toBeLessThanOrEqual(160);
    expect(SHAPES.length).toBeLessThanOrEqual(64);
    expect(PHRASES.length).toBeLessThanOrEqual(32);
  });

  test('is refused if it is damaged', () => {
    for (let size = 0; size < stored.length; size++)
      expect(() => unpackJson(stored.subarray(0, size))).toThrow(/cut short/);
    expect(() => unpackJson(Buffer.of(15))).toThrow(/unknown tag 15/);
  });
});
