import { gzipSync } from 'node:zlib';
import {
  AT,
  CLEAN,
  CSV,
  FIRST,
  HEADER,
  HEADINGS,
  offsetsS,
  open,
  read,
  ROWS,
  SECOND,
  text,
  textTimes,
  workbook,
} from '../../../test/support/record-files.js';
import { SAMPLE_FILE } from './index.js';

test('one cell with a stray word does not put the unit of its column in doubt', async () => {
  const { samples, rejected } = await read(`${CSV.replace('tempC', 'Temp')}A,${CLEAN[0].at},5 or so,1`);
  expect([samples, rejected]).toMatchObject([CLEAN, [{ line: 4, column: 3 }]]);
});

test.each(
  [
    [`A,${AT},warm,1`, 3, 'must be a number, not "warm"'],
    [`A,${AT},#DIV/0!,1`, 3, 'must be a number'],
    [`A,${AT},0x10,1`, 3, 'must be a number'],
    [`A,${AT},1,1e999`, 4, 'must be a number'],
    [`A,${AT},-300,1`, 3, 'at least'],
    [`A,${AT},5 V,1`, 3, 'must be a number'],
    [`3.51234E+14,${AT},1,1`, 1, 'too long to keep its digits'],
    [`,${AT},1,1`, 1, 'is empty'],
    ['A,2025-03-01 04:00,1,1', 2, 'zone=UTC'],
    ['A,30.02.2025 04:00Z,1,1', 2, 'exists'],
    ['A,1.7408E+12,1,1', 2, 'lost digits'],
    ['End of report', undefined, 'has 1 cell'],
    ['A,5000,1,1', 2, 'no time of this century'],
    [`A,${AT},1,5,1`, undefined, 'has 5 cells'],
    [`"A,${AT},1,1`, undefined, 'not closed'],
    [`A,${AT},1,${'1'.repeat(1e6)}`, undefined, 'longer than'],
  ].map(([row, ...rest]) => [rest[1], row, rest[0]]),
)('a bad row is named by line and column, and costs no other: %s', async (cause, row, column) => {
  expect(
    await read(`Title\n\n${HEADER}\n${FIRST}\n${row}\n${SECOND.replace(/^[^,]+/, '"$&"')}\n`),
  ).toMatchObject({
    samples: CLEAN,
    rejected: [{ index: 1, line: 5, column, message: expect.stringContaining(cause) }],
  });
});

test.each([
  ['another order', 'device,at,offsetMs,tempC'],
  ['another unit', 'device,at,Temp F,offsetMs'],
])('rows under headings of %s, in a file that was joined on, are named', async (_, headings) => {
  expect(await read([HEADER, FIRST, headings, `A,${AT},40,50`, HEADER, SECOND].join('\n'))).toMatchObject({
    samples: CLEAN,
    rejected: [{ line: 4, message: expect.stringContaining('other headings, on line 3') }],
  });
});

test.each([
  ['is empty', () => '\n \n'],
  ['damaged gzip', () => gzipSync(CSV).subarray(0, 40)],
  ['damaged workbook', async () => (await workbook(textTimes)).subarray(0, 900)],
  ['save it as xlsx', () => Buffer.from('d0cf11e0a1b11ae1', 'hex')],
  ['is not CSV', () => Buffer.from('89504e470d0a1a0a0000000d4948445200000001000000010806', 'hex')],
  ['unpacks to more', () => gzipSync(CSV + '\n'.repeat(2 ** 21))],
  ['unpacks to more', () => workbook(textTimes, { value: 'x'.repeat(2 ** 21) })],
])('a file that cannot be read says why: %s', async (cause, file) => {
  await expect(read(await file(), {}, SAMPLE_FILE, 2 ** 20)).rejects.toThrow(cause);
});

test.each([
  'nan',
  'NaN',
  '-nan',
  'nan °C',
  '<NA>',
  'NaT',
  '#N/A',
  '#NV',
  'None',
  'NULL',
  '(null)',
  'n.a.',
  'inf',
  '-Infinity',
  '.',
  '1.#QNAN',
])('%s is no value, and the other readings are kept', async (cell) => {
  expect(await read(`${HEADER},clockReset,deviceTime\nNA,${AT},${cell},5,${cell},${cell}`)).toEqual({
    samples: [{ device: 'NA', at: AT, offsetMs: 5 }],
    rejected: [],
  });
});

test.each([',', ';', '\t'])(
  'cells that are missing at the end of a row are empty, between %j',
  async (separator) => {
    const file = text(
      [HEADINGS, ['A', AT, 1], ['B', AT, 2], ['C', AT, 3, 4], ['D', AT, 5]],
      separator,
    ).trim();
    const { samples, rejected } = await read(file);
    expect(samples.map(({ tempC, offsetMs }) => [tempC, offsetMs])).toEqual([
      [1, undefined],
      [2, undefined],
      [3, 4],
      [5, undefined],
    ]);
    expect([rejected, (await open(file)).notes]).toEqual([
      [],
      [expect.stringContaining('line 2 have fewer cells')],
    ]);
  },
);

test.each([
  ['cut off', `${CSV}A,${AT},2`],
  ['has 3 cells', `${text(ROWS, ' ')}A ${AT} 412\n`],
])('a short row that may be misread is rejected: %s', async (cause, file) => {
  expect(await read(file)).toMatchObject({
    samples: CLEAN,
    rejected: [{ message: expect.stringContaining(cause) }],
  });
});

test.each([
  [' ', ['"1"', '"2"']],
  ['   ', ['0', '1']],
  ['\t', ['first', 'second']],
  [',', ['17', '40']],
])('row names with no heading are left unread, between %j', async (separator, names) => {
  const file = text(
    ROWS.map((row, i) => (i ? [names[i - 1], ...row] : row)),
    separator,
  );
  expect(await read(file)).toEqual({ samples: CLEAN, rejected: [] });
});

test('a decimal comma between commas is not taken for row names', async () => {
  const { samples, rejected } = await read(`device,at,tempC\n1,${AT},21,5\n2,${AT},22,5\n`);
  expect([samples.length, rejected.length]).toEqual([0, 2]);
});

test.each([
  'device,at,deviceTime,tempC\nM1,2025-12-10 00:00:00,2025-12-10 00:00:37,23.0',
  'Meter ID,Server time,Meter time\n1,13.12.2025 00:00:00,13.12.2025 00:00:37',
  'device,at,deviceTime,adc\n7,12/13/2025 1:00:00 PM,12/13/2025 1:00:37 PM,5',
  'device at deviceTime\nM1 2025-12-10 00:00:00,5 2025-12-10 00:00:37,5',
  'device;at;deviceTime\nM1;2025-12-10 00:00:00,5;2025-12-10 00:00:37,5',
])('dates with spaces do not mislead about the delimiter: %j', async (file) => {
  const long = file + file.slice(file.indexOf('\n')).repeat(29);
  expect(await offsetsS(long, { zone: 'UTC' })).toEqual(Array(30).fill(37));
});

test('a quoted cell that spans what look like rows is noted, and one that spans prose is not', async () => {
  const notesOn = async (middle) =>
    (await open(`${HEADER},note\n${FIRST},"5 inch\n${middle}\n${SECOND},\n`)).notes;
  expect(await notesOn(`${FIRST},ok\n${FIRST},3"`)).toEqual([
    expect.stringMatching(/Lines 2 to 4.*stray quote/),
  ]);
  expect(await notesOn('pipe, bent"')).toEqual([]);
});
