import { AT, open, read } from '../../../../test/support/record-files.js';
import { DEVICE_FILE } from '../index.js';

test('a list of ids alone keeps their spaces', async () => {
  const file = await open('Meter ID\nHall 1\nHall 2\n', { profile: 'a' }, DEVICE_FILE);
  expect((await file.firstBatch(10)).records.map(({ id }) => id)).toEqual(['Hall 1', 'Hall 2']);
});

test('a device whose cells read like headings is a device', async () => {
  const file = await open('id,profile,group\nA,meter,group\nB,meter,group', {}, DEVICE_FILE);
  expect((await file.firstBatch(10)).records.map(({ id }) => id)).toEqual(['A', 'B']);
});

test('devices are read with their factory data', async () => {
  const factory = { errorPpm: 11.2, tempC: 24, sensor: { adcRef: 2191, logRow: '0123456789012E45' } };
  const device = { id: '007', profile: 'a', group: 'north', factory };
  for (const file of [
    'Serial No;Group;Error (ppm);Temp °C;sensor.adcRef;sensor.logRow\n007;north;11,2;24;2191;0123456789012E45',
    JSON.stringify(device),
  ])
    expect((await (await open(file, { profile: 'a' }, DEVICE_FILE)).firstBatch(10)).records).toEqual([
      device,
    ]);
});

test.each([
  ['wmbusmeters with one meter', 'media,meter,id,device', ['water,iperl,01,rtl'], ['01']],
  ['a model beside ids that recur', 'meter,id', ['m,01', 'm,02', 'm,01', 'm,02'], ['01', '02', '01', '02']],
  [
    'a model beside serial numbers',
    'Meter,Serial No',
    ['m,1', 'm,1', 'm,2', 'n,3', 'n,3'],
    ['1', '1', '2', '3', '3'],
  ],
  ['a meter beside the ids of messages', 'meter,id', ['A,x', 'A,y', 'B,z'], ['A', 'A', 'B']],
  ['a meter beside the ids of batches', 'meter,id', ['A,1', 'B,1', 'A,2', 'B,2'], ['A', 'B', 'A', 'B']],
])('the ids are found in %s', async (_, headings, rows, ids) => {
  const { samples } = await read([`${headings},at,adc`, ...rows.map((row) => `${row},${AT},1`)].join('\n'));
  expect(samples.map(({ device }) => device)).toEqual(ids);
});

test('a device that is given may be composed otherwise than its column', async () => {
  const device = 'Zähler'.normalize('NFD');
  expect((await read(`device,at,adc\nZähler,${AT},1`, { device })).samples).toMatchObject([{ device }]);
});
