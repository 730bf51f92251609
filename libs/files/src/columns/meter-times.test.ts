import { BERLIN, offsetsS, read, text } from '../../../../test/support/record-files.js';

const AMSTERDAM = { zone: 'Europe/Amsterdam', device: 'A' };
/** Either side of the end of summer time, which is at 01:00 UTC on the 26th. */
const TRUE_TIMES = ['2025-10-25T07:00:00Z', '2025-10-26T08:00:00Z', '2025-10-27T08:00:00Z'];
const log = (headings, cells, times = TRUE_TIMES) =>
  `at;${headings}\n${cells.map((cell, i) => `${times[i]};${cell}\n`).join('')}`;

test.each([
  ['Meter time', '251025090000S', '251026090002W', '251027090004W'],
  ['Meter time', '0-0:1.0.0(251025090000S)', '(251026090002W)', '251027090004w'],
  ['Meter time', '251025090000', '251026090002', '251027090004'],
  ['Meter time', '251025090000.0', '251026090002.0', '251027090004.0'],
  ['Meter time', '251025 090000', '251026T090002', '251027 09:00:04'],
  ['Meter date;Meter time', '251025;090000', '251026;090002', '251027;090004'],
  ['Meter date;Meter time', '251025;090000S', '251026;090002W', '251027;090004W'],
  ['Meter date;Meter time', '251025.0;090000', '251026.0;90002.0', '251027;90004'],
  ['RTC', '2025/10/25 9:0:0', '2025/10/26 9:0:2', '27.10.2025 9:0:4'],
  ['Meter date;Meter time', '2025-10-25;9:0:0', '2025-10-26;9:0:2', '2025-10-27;9:0:4'],
  ['Meter time', '09:00:00', '09:00:02', '9:00:04 AM'],
])('%s: %s, %s, %s', async (headings, ...cells) => {
  expect(await offsetsS(log(headings, cells), AMSTERDAM)).toEqual([0, 2, 4]);
});

test('S and W tell the two halves of the repeated hour, in JSON Lines too', async () => {
  const lines = ['S', 'W'].map((letter) => JSON.stringify({ at: `251026023000${letter}`, adc: 1 }));
  const { samples } = await read(lines.join('\n'), AMSTERDAM);
  expect(samples.map(({ at }) => at.slice(11, 16))).toEqual(['00:30', '01:30']);
});

test.each([undefined, 'UTC', '+02:00'])('S needs a zone with summer time, which %s is not', async (zone) => {
  await expect(read(log('RTC', ['251025090000S']), { device: 'A', zone })).rejects.toThrow(
    'zone=Europe/Amsterdam',
  );
});

test.each([
  ['2025-03-13T16:00', '202503131600', '202503141600'],
  ['2010-12-01T12:00', '201012011200', '201012021200'],
  ['2020-10-12T01:12', '201012011200', '201013011200'],
  ['2019-01-02T03:04', '190102030400', '190103030400'],
  ['2025-03-13T16:00', '2503131600', '2503141600'],
  ['2025-03-13T16:00', '1741881600', '1741881601'],
])('a run of digits is %s in a column of %s and %s', async (at, ...cells) => {
  const { samples } = await read(`at,adc\n${cells.join(',1\n')},1`, { device: 'A', zone: 'UTC' });
  expect(samples[0].at).toBe(`${at}:00.000Z`);
});

test('dates whose days come first are asked about, not spread over years', async () => {
  const file = log('RTC', ['261025090002', '271025090004'], TRUE_TIMES.slice(1));
  await expect(read(file, AMSTERDAM)).rejects.toThrow('dateOrder=dmy');
  expect(await offsetsS(file, { ...AMSTERDAM, dateOrder: 'dmy' })).toEqual([2, 4]);
});

test("a meter's time of day may be on the other side of midnight", async () => {
  const file = log('RTC', ['00:00:03', '23:59:58'], ['2025-01-01T22:59:59Z', '2025-01-02T23:00:01Z']);
  expect(await offsetsS(file, AMSTERDAM)).toEqual([4, -3]);
});

test.each([
  ['earlier', ['00:15', '00:45', '00:15', '00:45']],
  ['later', ['01:15', '01:45', '01:15', '01:45']],
  ['in-order', ['00:15', '00:45', '01:15', '01:45']],
])('the repeated hour is taken %s', async (repeatedHour, times) => {
  const rows = ['15', '45', '15', '45'].flatMap((minute) =>
    ['A', 'B'].map((id) => [id, `2025-10-26 02:${minute}`, 1]),
  );
  const { samples } = await read(text([['device', 'at', 'adc'], ...rows]), { ...BERLIN, repeatedHour });
  expect(samples.map(({ at }) => at.slice(11, 16))).toEqual(times.flatMap((time) => [time, time]));
});
