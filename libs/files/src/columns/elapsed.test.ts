import { parseInput, readSample } from '#devices';
import { RecordFile, recordOptionsSchema, SAMPLE_FILE } from '../index.js';

const start = '2025-01-01T00:00:00Z';
const GIVEN = { start, device: 'A' };
const DEFAULTS = { defaults: GIVEN };

const open = (text, options) => RecordFile.open(Buffer.from(text), SAMPLE_FILE, options, 1e6);

async function read(text, options = GIVEN) {
  const { records } = await (await open(text, options)).firstBatch(1000);
  return records.map((record) => {
    if (record instanceof Error) throw record;
    const { atMs, offsetMs } = readSample(record, Date.UTC(2026, 0), new Set());
    return { device: record.device, hours: (atMs - Date.parse(start)) / 3.6e6, offsetMs };
  });
}

test.each([
  ['elapsed_s', '0', '45000', '90000'],
  ['Elapsed (h)', '0', '12.5', '25'],
  ['Elapsed time [min]', '0', '750', '1500'],
  ['uptime_ms', '0', '45000000', '90000000'],
  ['millis', '0', '45000000', '90000000'],
  ['t [s]', '0', '45000', '90000'],
  ['t_s', '0', '45000', '90000'],
  ['time_s', '0', '4.5e4', '9e4'],
  ['Seconds', '0', '45000', '90000'],
  ['Hours', '0', '12,5', '25'],
  ['Time', '0 h', '12.5 h', '1500 min'],
  ['Time', '00:00:00', '12:30:00', '25:00:00'],
  ['Runtime (hh:mm)', '0:00', '12:30', '25:00'],
  ['Elapsed', '0 days 00:00:00', '12:30:00', '1 day, 1:00:00'],
])('%s counts from the start: %s, %s, %s', async (heading, ...cells) => {
  const file = `${heading};adc\n${cells.map((cell) => `${cell};1\n`).join('')}`;
  expect((await read(file)).map(({ hours }) => hours)).toEqual([0, 12.5, 25]);
  await expect(read(file, { device: 'A' })).rejects.toMatchObject({ field: 'start' });
});

test("a count that passes through a spreadsheet's dates is not taken for them", async () => {
  const file = `time,adc\n${[0, 2e4, 4e4, 6e4, 8e4].map((count) => `${count},1\n`).join('')}`;
  const { questions } = await open(file, { device: 'A', zone: 'UTC' });
  expect(questions.map(({ option }) => option)).toEqual(['unit', 'start']);
});

test('two elapsed clocks keep the fractions of a millisecond', async () => {
  const rows = [0, 10.0004, 20, 86_400].map((s) => `${s},${(s * (1 + 22e-6)).toFixed(7)}\n`);
  const samples = await read(`elapsed_s,rtc_s\n${rows.join('')}`);
  expect(samples.map(({ offsetMs }) => offsetMs)).toEqual([0, 0.22, 0.44, 1900.8]);
});

test.each([
  ['timestamp,uptime_s,adc', '2025-01-01T02:00:00Z,5,1'],
  ['received_at,millis,adc', '2025-01-01T02:00:00Z,5,1'],
  ['seconds,adc', '1735696800,1'],
  ['time_ms,adc', '1735696800000,1'],
])('dates under %s ignore the start', async (...lines) => {
  const options = { ...GIVEN, start: '2020-01-01T00:00:00Z' };
  expect(await read(lines.join('\n'), options)).toMatchObject([{ hours: 2 }]);
  expect((await open(lines.join('\n'), options)).isElapsed).toBe(false);
});

test.each([
  ['deviceTime', 'at,rtc_s\n2025-01-01T05:00:00Z,3600\n2025-01-01T06:00:00Z,7201'],
  ['at', 'elapsed_s,rtc\n3600,2025-01-01T05:00:00Z\n7200,2025-01-01T06:00:01Z'],
])('an elapsed %s beside dates starts where the first row has no offset', async (field, file) => {
  const samples = [
    { hours: 5, offsetMs: 0 },
    { hours: 6, offsetMs: 1000 },
  ];
  const { questions, elapsed } = (await open(file, { device: 'A' })).preview();
  expect([elapsed, questions]).toMatchObject([[field], [{ choices: ['2025-01-01T04:00:00.000Z'] }]]);
  expect(await read(file, { device: 'A', start: questions[0].choices[0] })).toMatchObject(samples);
  expect(await read(file, DEFAULTS)).toMatchObject(samples);
});

test.each([
  ['midnight', 'Time', ['22:00:00', '23:00:00', '00:00:00', '01:00:00'], [22, 23, 24, 25]],
  ['32 bits', 'micros', [3.6e9, 3.96e9, 4.32e9 - 2 ** 32, 4.68e9 - 2 ** 32], [1, 1.1, 1.2, 1.3]],
  ['nothing, with the newest first', 'Time', ['23:00:00', '02:00:00', '01:00:00'], [23, 2, 1]],
])('a count wraps at %s', async (_, heading, cells, hours) => {
  const samples = await read(`${heading},adc\n${cells.join(',1\n')},1`);
  expect(samples.map((sample) => sample.hours)).toEqual(hours);
});

test.each([
  ['a restart', [10, 20, 30, 1, 11, 21, 31, 41], [3, 4, 5, 6, 7]],
  ['a glitch', [10, 20, 30, 0, 50, 60], [3]],
])('the rows of %s are not mixed into the run before', async (_, counts, faulty) => {
  const { records } = await (await open(`uptime_s,adc\n${counts.join(',1\n')},1`, GIVEN)).firstBatch(100);
  expect(records.flatMap((record, i) => (record instanceof Error ? i : []))).toEqual(faulty);
});

test('a default device gives way to a column of devices', async () => {
  expect(await read('elapsed_s,adc\n3600,1', DEFAULTS)).toMatchObject([{ device: 'A', hours: 1 }]);
  expect(await read('device,elapsed_s,adc\nB,0,1', DEFAULTS)).toMatchObject([{ device: 'B' }]);
  await expect(read('device,elapsed_s,adc\n,0,1', DEFAULTS)).rejects.toThrow('device is empty');
});

test('a start needs its zone, whose plus sign a query may have lost', () => {
  const parse = (start) => parseInput(recordOptionsSchema, { start }).start;
  expect(parse('2025-01-01T00:00:00 01:00')).toBe('2025-01-01T00:00:00+01:00');
  expect(() => parse('2025-01-01T00:00:00')).toThrow('with its zone');
});
