import writeXlsxFile from 'write-excel-file/node';
import { AT, CLEAN, read } from '../../../../test/support/record-files.js';

const book = (...rows) => writeXlsxFile(rows).toBuffer();

test('a merged cell holds for all its rows, and a merged heading is not repeated among the units', async () => {
  const file = await book(
    [{ value: 'Meter', rowSpan: 2 }, { value: 'Time', rowSpan: 2 }, 'Offset'],
    [null, null, 's'],
    [{ value: 'A', rowSpan: 2 }, AT, 1],
    [null, { value: CLEAN[1].at, rowSpan: 2 }, 2],
    ['B', null, 3],
    [null, AT, 4],
  );
  expect(await read(file)).toMatchObject({
    samples: [
      { device: 'A', at: AT, offsetMs: 1000 },
      { device: 'A', at: CLEAN[1].at, offsetMs: 2000 },
      { device: 'B', at: CLEAN[1].at, offsetMs: 3000 },
    ],
    rejected: [{ line: 6, message: 'device is empty' }],
  });
});

test('a formula that was never calculated is named, unless its column is not read', async () => {
  const formula = { type: 'Formula', value: 'A1' };
  const file = await book(['device', 'at', 'adc', 'sum'], ['A', AT, 1, formula], ['B', AT, formula, 2]);
  expect(await read(file)).toMatchObject({
    samples: [{ device: 'A', adc: 1 }],
    rejected: [{ line: 3, column: 3, message: expect.stringContaining('never calculated') }],
  });
});

test('a span of more than a day is elapsed time, not a date in 1900', async () => {
  const file = await book(['Time', 'adc'], ...[0, 1.25].map((value) => [{ value, format: '[h]:mm:ss' }, 1]));
  const { samples } = await read(file, { device: 'A', start: AT });
  expect(samples.map(({ at }) => at)).toEqual([AT, '2025-03-02T10:00:00.000Z']);
});
