import fc from 'fast-check';
import openapi from '../../../../docs/openapi.json';
import { LONGEST_LIST, parseJson, parseJsonFile } from './json.js';

const parse = (text) => parseJson(Buffer.from(text));
const nested = (depth, inside) => '['.repeat(depth) + inside + ']'.repeat(depth);
const LONG = JSON.stringify('\\",]}é'.repeat(9000));

/** JSON text in which long strings make cuts fall at every level. */
const { value: texts } = fc.letrec((tie) => {
  const blank = fc.constantFrom('', '', ' ', '\r\n\t');
  const spaced = (text) => fc.tuple(blank, text, blank).map((parts) => parts.join(''));
  const key = spaced(fc.constantFrom('"a"', '"b"', '"7"', '"__proto__"', '":\\""', LONG));
  const member = fc.tuple(key, tie('value')).map((pair) => pair.join(':'));
  return {
    value: spaced(
      fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom('1.5', 'null', '"é"', '[]', '{}', LONG, JSON.stringify('x'.repeat(40_000))),
        fc.array(tie('value'), { maxLength: 4 }).map((entries) => `[${entries}]`),
        fc.array(member, { maxLength: 4 }).map((members) => `{${members}}`),
      ),
    ),
  };
});

async function expectAsNative(text) {
  let expected = 'InputError';
  try {
    expected = JSON.stringify(JSON.parse(text));
  } catch {
    // It must be refused.
  }
  const found = await parse(text).then(JSON.stringify, (error) => error.name);
  expect(found === expected).toBe(true);
}

test('it gives what JSON.parse gives, and refuses what that refuses', async () => {
  const slip = fc.constantFrom('', ',', ',,', ']', '}', '[', '{', ':', '"', '][', '1', '\uFEFF');
  const property = fc.asyncProperty(texts, fc.nat(), slip, fc.nat(1), async (text, place, put, dropped) => {
    await expectAsNative(text);
    const marks = [...text.replaceAll(LONG, 'x'.repeat(LONG.length)).matchAll(/[[\]{},:]/g)];
    const at = marks[place % marks.length]?.index;
    if (at > 0) await expectAsNative(text.slice(0, at) + put + text.slice(at + dropped));
  });
  await fc.assert(property, { seed: 14, numRuns: 150, endOnFailure: true });
});

test.each([
  `[${LONG},]`,
  `[,${LONG}]`,
  `[${LONG}}`,
  `[${LONG}`,
  `{${LONG}}`,
  `{"a":${LONG},}`,
  `[${LONG}] [1]`,
  `[${' '.repeat(70_000)}]`,
  ' ',
])('and so at the edges of a piece (%#)', expectAsNative);

test('a fault is placed in the whole body, after any byte-order mark', async () => {
  const start = `\uFEFF["${'x'.repeat(70_000)}",1 `;
  await expect(parse(`${start}2]`)).rejects.toThrow(`position ${Buffer.byteLength(start)}`);
  await expect(parseJson(Buffer.from('"\xff"', 'latin1'))).rejects.toThrow('is not JSON in UTF-8');
});

test.each(['1', LONG])('sixteen levels are the most (%#)', async (inside) => {
  await expectAsNative(nested(16, inside));
  await expect(parse(nested(17, inside))).rejects.toThrow('body nests deeper than 16 levels');
});

test('a list that no route would take is cut short, and is still checked and still too long', async () => {
  const rows = '{},'.repeat(100_000);
  expect((await parse(`{"rows":[${rows}1]}`)).rows).toHaveLength(LONGEST_LIST + 1);
  await expect(parse(`{"rows":[${rows}x]}`)).rejects.toThrow('is not JSON');
  const limits = [...JSON.stringify(openapi).matchAll(/"maxItems":(\d+)/g)].map(([, most]) => Number(most));
  expect(Math.max(...limits)).toBe(LONGEST_LIST);
});

test('a body that would fill the memory is refused', async () => {
  const row = `[${'[],'.repeat(1000)}[]]`;
  await expect(parse(`[${Array(2000).fill(row)}]`)).rejects.toMatchObject({ statusCode: 413 });
});

test('a list of any length can be taken as a file', async () => {
  const rows = Array.from({ length: 2 * LONGEST_LIST }, (_, n) => ({ n }));
  for (const list of [rows, []])
    expect(String(await parseJsonFile(Buffer.from(JSON.stringify(list, null, 1))))).toBe(
      JSON.stringify(list),
    );
  expect(await parseJsonFile(Buffer.from('{"a":1}'))).toEqual({ a: 1 });
});
