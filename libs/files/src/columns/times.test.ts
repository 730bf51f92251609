import { RecordFile, SAMPLE_FILE } from '../index.js';

const UTC = { zone: 'UTC' };

async function read(headings, cells, options) {
  const file = await RecordFile.open(
    Buffer.from(`device;adc;${headings}\nA;1;${cells}`),
    SAMPLE_FILE,
    options,
    1e6,
  );
  return { record: (await file.firstBatch(1)).records[0], notes: file.notes };
}

test.each([
  ['at', '13-MAR-25 04.00.00.000000 PM', UTC],
  ['at', 'Mar 13 2025  4:00PM', UTC],
  ['at', 'Mar 13, 2025 @ 16:00:00.000', UTC],
  ['at', 'Thu Mar 13 17:00:00 CET 2025', UTC],
  ['at', 'Thu Mar 13 2025 18:00:00 GMT+0200 (Eastern European Standard Time)', UTC],
  ['at', '2025-03-13 16:00:00:000', UTC],
  ['at', '2025-03-13_16-00-00', UTC],
  ['at', '2025年3月13日 16:00', UTC],
  ['at', '13.03.2025 16:00 Uhr', UTC],
  ['at', '3/13/2025 4 PM', UTC],
  ['at', '2025-03-13 17:00 UTC +01:00', UTC],
  ['at', '2025-03-13 17:00 (UTC+1)', UTC],
  ['at', '2025-03-13T17:00[Europe/Berlin]', UTC],
  ['at', '2025-03-13 21:30 IST', { zone: 'Asia/Kolkata' }],
  ['at', '2025-03-13 10:00 CST', { zone: 'America/Chicago' }],
  ['at', '2025-03-13 11:00 CDT', { zone: 'America/Chicago' }],
  ['"Date Time, GMT-07:00"', '03/13/25 09:00:00 AM', UTC],
  ['Time (UTC\u22125)', '2025-03-13 11:00', UTC],
  ['Time (+01:00)', '2025-03-13 17:00', UTC],
  ['Time [Europe/Berlin]', '2025-03-13 17:00', UTC],
  ['Date/Time', '2025-03-13 16:00', UTC],
  ['created_at', '2025-03-13 16:00:00 UTC', {}],
  ['Date (UTC);Time', '2025-03-13;16:00', { zone: 'Europe/Berlin' }],
  ['Date;Time', '20250313;1600', UTC],
  ['Date;Time', '20250313;043000', { zone: '-11:30' }],
  ['Date;Time', '13.3.2025;16.00.00', UTC],
  ['Date;Time', '2025-03-13 00:00:00;0.666666666667', UTC],
  ['Date;Time', '2025-03-13;1741881600', {}],
])('%s: %s', async (...file) => {
  expect((await read(...file)).record.at).toBe('2025-03-13T16:00:00.000Z');
});

test('a time of day that has lost its zeros is not taken for a count of days', async () => {
  expect((await read('Date;Time', '2025-03-13;43000', UTC)).record).toMatchObject({ field: 'at' });
});

test("the meter's date may have a column too", async () => {
  const { record } = await read('Date;Time;Meter date;Meter time', '2025-03-13;23:59;2025-03-14;00:01', UTC);
  expect(record).toMatchObject({ at: '2025-03-13T23:59:00.000Z', deviceTime: '2025-03-14T00:01:00.000Z' });
});

test('dates alone are midnights, and a note says so', async () => {
  expect(await read('Date', '2025-03-13', UTC)).toMatchObject({
    record: { at: '2025-03-13T00:00:00.000Z' },
    notes: [expect.stringContaining('midnight')],
  });
});
