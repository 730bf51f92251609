import iconv from 'iconv-lite';
import { gzipSync } from 'node:zlib';
import { asLines, CLEAN, JSON_LINES, read } from '../../../../test/support/record-files.js';

const pretty = (value) => JSON.stringify(value, null, 2);
const fromPython = (json) =>
  json.replace('"tempC"', '"note":"NaN ]}\\"", "vdd": NaN, "adc": -Infinity, "tempC"');

test.each([
  ['a list', JSON.stringify(CLEAN)],
  ['a printed list', `\uFEFF${pretty(CLEAN).replaceAll('\n', '\r\n')}`],
  ['a request', JSON.stringify({ samples: CLEAN })],
  ['a printed request', pretty({ samples: CLEAN })],
  ['a page of an API', pretty({ count: 2, links: [{ a: 1 }], result: { items: CLEAN }, next: null })],
  ['a list under any first key', JSON.stringify({ Messwerte: CLEAN })],
  ['printed objects, one after another', CLEAN.map(pretty).join('\n')],
  ['a request on each line', CLEAN.map((sample) => JSON.stringify({ samples: [sample] })).join('\n')],
  ['a list under a comment, in a fence', `// it's "[1]\n\`\`\`json\n${pretty(CLEAN)}\n\`\`\``],
  ['a list from Python', fromPython(JSON.stringify(CLEAN))],
  ['lines from Python', fromPython(JSON_LINES)],
  ['lines that hold lists of their own', asLines((sample) => ({ ...sample, data: [{ rssi: 1 }] }))],
  ['a list in gzipped UTF-16', gzipSync(iconv.encode(pretty(CLEAN), 'utf16'))],
])('%s gives the clean samples', async (_, file) => {
  expect(await read(file)).toEqual({ samples: CLEAN, rejected: [] });
});

test('a list on one line may be longer than any line may', async () => {
  const samples = Array(2500).fill(CLEAN).flat();
  expect(await read(JSON.stringify(samples))).toEqual({ samples, rejected: [] });
});

test('a bad row of a list is named by its line and costs no other, and so is a list that breaks off', async () => {
  const [first, second] = CLEAN.map((sample) => JSON.stringify(sample));
  expect(await read(`[${first},\nnull,\n{"device": A},\n${second},\n{"device":"A","tempC":2`)).toMatchObject({
    samples: CLEAN,
    rejected: [{ line: 2 }, { line: 3 }, { line: 5, message: expect.stringContaining('cut short') }],
  });
});

test('a field may first appear late in JSON Lines, and indexes count through the batches', async () => {
  const late = { ...CLEAN[0], vdd: 3.3 };
  const { samples, rejected } = await read(`${JSON_LINES.repeat(6000)}{"device":\n${JSON.stringify(late)}`);
  expect([samples.length, samples.at(-1)]).toEqual([12_001, late]);
  expect(rejected).toMatchObject([{ index: 12_000, line: 12_001, field: 'sample' }]);
});
