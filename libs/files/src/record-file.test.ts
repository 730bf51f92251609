import { parseInput, READINGS } from '#devices';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { checkSamples, DEVICE_FILE, RecordFile, recordOptionsSchema, SAMPLE_FILE } from './index.js';
import iconv from 'iconv-lite';
import writeXlsxFile from 'write-excel-file/node';

const CLEAN = [
  { device: '007', at: '2025-03-01T04:00:00.000Z', tempC: -3.25, offsetMs: 1412 },
  { device: 'Zähler€', at: '2025-07-13T22:30:15.000Z', tempC: 21.5, offsetMs: -0.7 },
];
const HEADINGS = Object.keys(CLEAN[0]);
const ROWS = [HEADINGS, ...CLEAN.map((sample) => Object.values(sample).map(String))];
const BERLIN = { zone: 'Europe/Berlin' };

const text = (rows = ROWS, separator = ',') => rows.map((cells) => `${cells.join(separator)}\n`).join('');
const CSV = text();
const [HEADER, FIRST, SECOND] = CSV.split('\n');
const asLines = (message) => CLEAN.map((sample) => `${JSON.stringify(message(sample))}\n`).join('');
const JSON_LINES = asLines((sample) => sample);
const decimalCommas = (file) => file.replace(/\.(25|5|7)\b/g, ',$1');

/** The clean file with one column written another way. */
const withColumn = (field, cells, separator = ';') =>
  text(
    ROWS.map((row, i) => row.with(HEADINGS.indexOf(field), cells[i])),
    separator,
  );
const withTimes = (...times) => withColumn('at', ['at', ...times]);

const workbook = (times, id = { value: '007' }) =>
  writeXlsxFile([
    [{ value: 'Export & more' }],
    [],
    HEADINGS.map((value) => ({ value })),
    ...CLEAN.map(({ device, tempC, offsetMs }, i) => [
      i ? { value: device } : id,
      times[i],
      { value: tempC },
      { value: offsetMs },
    ]),
  ]).toBuffer();
const textTimes = CLEAN.map(({ at }) => ({ value: at }));
const dateTimes = ['2025-03-01T05:00:00Z', '2025-07-14T00:30:15Z'].map((local) => ({
  value: new Date(local),
  type: Date,
  format: 'dd/mm/yyyy hh:mm',
}));

const open = (file, options = {}, kind = SAMPLE_FILE, maxBytes = 2 ** 24) =>
  RecordFile.open(
    typeof file === 'string' ? Buffer.from(file) : file,
    kind,
    parseInput(recordOptionsSchema, options),
    maxBytes,
  );

async function read(...what) {
  const [samples, rejected] = [[], []];
  for await (const { records, locate } of (await open(...what)).batches(1000)) {
    const faults = checkSamples(records, Date.UTC(2026, 0));
    rejected.push(...locate(faults));
    const good = records.filter((_, index) => !faults.some((fault) => fault.index === index));
    samples.push(...good.map((sample) => ({ ...sample, at: new Date(sample.at).toISOString() })));
  }
  return { samples, rejected };
}

test.each(
  [
    ['as it is', CSV],
    ['gzipped', gzipSync(CSV)],
    ['with tabs', text(ROWS, '\t')],
    ['with pipes', text(ROWS, ' | ')],
    ['with single spaces', text(ROWS, ' ')],
    [
      'in aligned columns',
      text(
        ROWS.map((row) => row.map((cell) => cell.padStart(28))),
        '',
      ).replace('tempC', 'Temp C'),
    ],
    ['with semicolons and decimal commas', decimalCommas(text(ROWS, ';'))],
    ['with spaces and decimal commas', decimalCommas(text(ROWS, '   '))],
    [
      'with quoted decimal commas',
      decimalCommas(
        text(
          ROWS.map((row) => row.map((cell) => `"${cell}"`)),
          ', ',
        ),
      ),
    ],
    ['with thousands points', decimalCommas(text(ROWS, ';')).replace('1412', '1.412')],
    ['with thousands commas', CSV.replace('1412', '"1,412"')],
    ['with a Unicode minus', CSV.replaceAll(',-', ',\u2212')],
    ['with a sep= line', `sep=;\n${text(ROWS, ';')}`],
    ['with an id as a text formula', CSV.replace('007', '="007"')],
    [
      'with quotes, tabs and empty cells',
      text(
        ROWS.map(([id, ...rest]) => ['', `"${id}"`, '', ...rest]),
        '\t',
      ),
    ],
    ['with a mark', `\uFEFF${CSV}`],
    ['in UTF-16', iconv.encode(CSV, 'utf16le', { addBOM: true })],
    ['in big-endian UTF-16 with no mark', iconv.encode(CSV, 'utf16be')],
    ['in Windows-1252', iconv.encode(CSV, 'win1252')],
    ['in a stated encoding', iconv.encode(CSV, 'iso-8859-15'), { encoding: 'iso-8859-15' }],
    ['with decomposed accents', CSV.normalize('NFD')],
    ['with CR', CSV.replaceAll('\n', '\r')],
    ['with mixed line ends', `${HEADER}\r\n${FIRST}\r${SECOND}`],
    ['with titles', `Readings of the north grid\nDevice,all\nMade,2025-08-01\n\n${CSV}`],
    ['with comments', `# device and time, "raw\n# ${HEADER}\n${FIRST}\n#later\n# ${FIRST}\n${SECOND}`],
    ['with empty rows', `\n${HEADER}\n,,,\n${FIRST}\n  \n${SECOND}\n,,,\n`],
    ['with separators at line ends', CSV.replaceAll('\n', ',\n')],
    ['joined to another', `\uFEFF${HEADER}\n${FIRST}\n\uFEFF${HEADER}\n${SECOND}\n`],
    ['joined to another in capitals', `${HEADER}\n${FIRST}\n${HEADER.toUpperCase()}\n${SECOND}`],
    ['with a note of two lines', `${HEADER},note\n${FIRST},"a, ""b""\nc"\n${SECOND},\n`],
    ['with its columns reversed', text(ROWS.map((row) => row.toReversed()))],
    ['with other headings', `METER ID,Time Stamp,Temp C,Offset (ms)\n${FIRST}\n${SECOND}`],
    ['with a row of units', `Meter,Time,Temp,Offset\n,,°C,ms\n${FIRST}\n${SECOND}`],
    ['with a row of units and other words', `Meter,Time,Temp,Offset\nSN,TS,Deg C,ms\n${FIRST}\n${SECOND}`],
    ['with units in its cells', withColumn('tempC', ['Temp', '-3.25 °C', '70.7°F'])],
    [
      'with offsets as a clock shows them',
      withColumn('offsetMs', ['Offset', '00:00:01.412', '-0:00:00.0007']),
    ],
    ['with a status of good', `${HEADER},Clock status\n${FIRST},OK\n${SECOND},0`],
    [
      'with the time of its arrival too',
      `${HEADER.replace('at', 'Date')},Received at\n${FIRST},1\n${SECOND},2`,
    ],
    [
      'from The Things Stack',
      asLines(({ device, at, ...decoded_payload }) => ({
        result: {
          end_device_ids: { device_id: device, dev_eui: '01' },
          received_at: at,
          uplink_message: {
            decoded_payload,
            settings: { timestamp: 7 },
            received_at: '2025-01-01T00:00:00Z',
          },
        },
      })),
    ],
    [
      'from ChirpStack, with a name of its own',
      asLines(({ device, at, tempC, offsetMs }) => ({
        time: at,
        deviceInfo: { deviceName: device, devEui: '01' },
        object: { TempC_SHT: tempC, offsetMs },
      })),
      { map: 'tempC:TempC_SHT' },
    ],
    ['with a row number called id', `id,${HEADER}\n1,${FIRST}\n2,${SECOND}`],
    ['in seconds', withColumn('offsetMs', ['offset_s', '1.412', '-0.0007'])],
    ['in Fahrenheit', withColumn('tempC', ['Temperature [°F]', '26.15', '70.7'])],
    ['in a stated unit', withColumn('offsetMs', ['Offset', '1412000', '-700']), { unit: 'offsetMs:µs' }],
    [
      'with a stated column',
      withColumn('tempC', ['Probe 2 (K)', '269.9', '294.65']),
      { map: 'tempC:probe 2' },
    ],
    [
      'with no headings',
      `${FIRST}\n${SECOND}`,
      { map: HEADINGS.map((field, i) => `${field}:${i + 1}`), unit: 'offsetMs:ms' },
    ],
    ['with a space for the T', withTimes('2025-03-01 09:30:00 +0530', '2025-07-13 22:30:15 UTC')],
    ['in Unix seconds', withTimes('1740801600', '1752445815')],
    ['in Unix milliseconds', withTimes('1740801600000', '1752445815000')],
    ['in spreadsheet days', withTimes('45717.166666666664', '45851.93767361111'), { zone: 'UTC' }],
    ['in German time', withTimes('01.03.2025 05:00', '14.07.2025 00:30:15'), BERLIN],
    [
      'in US time',
      withTimes('2/28/25 11:00 PM', '7/13/25 6:30:15 pm'),
      { zone: 'America/New_York', dateOrder: 'mdy' },
    ],
    ['with named months', withTimes('Sat, 01 Mar 2025 04:00:00 GMT', 'July 14, 2025 12:30:15 AM CEST')],
    ['with 24:00 and compact times', withTimes('2025-02-28 24:00', '20250713183015'), { zone: '-04:00' }],
    [
      'with the zone in the heading',
      withColumn('at', ['Time (UTC)', '2025-03-01 04:00', '2025-07-13 22:30:15']),
    ],
    [
      'with date and time apart',
      withColumn('at', ['Date;Time', '2025-03-01;05:00', '2025-07-14;00:30:15']),
      BERLIN,
    ],
    [
      'with date and time apart, between spaces',
      withColumn('at', ['date time', '2025-03-01 04:00', '2025-07-13 22:30:15'], ' '),
      { zone: 'UTC' },
    ],
    ['as JSON Lines', JSON_LINES],
    ['as gzipped JSON Lines in UTF-16', gzipSync(iconv.encode(JSON_LINES, 'utf16'))],
    ['as a workbook', () => workbook(textTimes)],
    ['as a gzipped workbook', async () => gzipSync(await workbook(textTimes))],
    [
      'as a workbook with dates and a padded id',
      () => workbook(dateTimes, { value: 7, format: '000' }),
      BERLIN,
    ],
  ].map(([name, file, options = {}]) => [name, file, options]),
)('a file %s gives what the clean one gives', async (_, file, options) => {
  const bytes = typeof file === 'function' ? await file() : Buffer.from(file);
  expect(await read(bytes, options)).toEqual({ samples: CLEAN, rejected: [] });
});

test.each(['utf8', 'utf16', 'win1252'])('a stream in %s may be cut anywhere', async (encoding) => {
  const file = iconv.encode(`${HEADER}\r\n${`${FIRST}\r\n${SECOND}\r\n`.repeat(20)}x\r\n`, encoding);
  const bytes = Readable.from([...file].map((byte) => Buffer.of(byte)));
  expect(await read({ bytes, sizeBytes: file.length })).toMatchObject({
    samples: Array(20).fill(CLEAN).flat(),
    rejected: [{ line: 42 }],
  });
});

test.each(
  [
    ['zone', 'has no time zone', withTimes('2025-03-01 04:00', '2025-07-13 22:30')],
    ['zone', 'has no time zone', withTimes('45717.25', '45851.5')],
    ['zone', 'letters do not settle', withTimes('2025-03-01 04:00 CST', '2025-07-13 22:30 CST')],
    ['zone', 'not the one', withTimes('2025-03-01 04:00 PST', '2025-07-13 22:30 PST'), { zone: 'UTC' }],
    ['map', 'map=at:3', withColumn('at', ['Date;Heure', '2025-03-01;05:00', '2025-07-14;00:30']), BERLIN],
    ['map', 'map=device:', withColumn('device', ['id', '1', '2']), { device: 'A' }],
    ['map', 'known as a reading', `device,at,Drift\nA,${CLEAN[0].at},1`],
    ['dateOrder', 'dateOrder=dmy or dateOrder=mdy', withTimes('01/03/2025 04:00Z', '02/03/2025 04:00Z')],
    ['repeatedHour', 'occurs twice', withTimes('2025-10-26 02:30', '2025-10-26 02:30'), BERLIN],
    ['unit', 'unit=offsetMs:s', withColumn('offsetMs', ['Offset', '1', '2'])],
    ['unit', 'unit=tempC:F', withColumn('tempC', ['Temperature', '68', '70.7'])],
    ['unit', 'unit=tempC:F', withColumn('tempC', ['tempC (°F)', '20', '21'])],
    ['unit', 'unit=at:s', withTimes('600', '1200'), { start: CLEAN[0].at }],
    ['decimal', 'decimal=comma', `device;at;offsetMs\nA;${CLEAN[0].at};1.412`],
    [
      'map',
      'column 3 ("tempC") or column 4',
      withColumn('offsetMs', ['Temp C', '1', '2']).replace('Temp C', 'TEMPC'),
    ],
    ['map', 'device=NAME', withColumn('device', ['Who', 'A', 'B'])],
    [
      'encoding',
      'neither UTF-8',
      iconv.encode(withColumn('device', ['device', 'Счётчик', 'Прибор']), 'win1251'),
    ],
  ].map(([option, cause, file, options = {}]) => [option, cause, file, options]),
)('%s is asked for: %s', async (option, cause, file, options) => {
  expect((await open(file, options)).preview().questions).toMatchObject([
    { option, message: expect.stringContaining(cause) },
  ]);
  await expect(read(file, options)).rejects.toMatchObject({ field: option });
});

test('a bare temperature is read as Celsius, and a note says so', async () => {
  const { notes, rows } = (await open(CSV.replace('tempC', 'Temperature'))).preview();
  expect([notes, rows[0].values]).toEqual([[expect.stringContaining('Celsius')], CLEAN[0]]);
});

test('one cell with a stray word does not put the unit of its column in doubt', async () => {
  const { samples, rejected } = await read(`${CSV.replace('tempC', 'Temp')}A,${CLEAN[0].at},5 or so,1`);
  expect([samples, rejected]).toMatchObject([CLEAN, [{ line: 4, column: 3 }]]);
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

const AT = CLEAN[0].at;
test.each(
  [
    [`A,${AT},warm,1`, 3, 'must be a number, not "warm"'],
    [`A,${AT},NaN,1`, 3, 'must be a number'],
    [`A,${AT},0x10,1`, 3, 'must be a number'],
    [`A,${AT},1,1e999`, 4, 'must be a number'],
    [`A,${AT},-300,1`, 3, 'at least'],
    [`A,${AT},5 V,1`, 3, 'must be a number'],
    [`3.51234E+14,${AT},1,1`, 1, 'too long to keep its digits'],
    [`,${AT},1,1`, 1, 'is empty'],
    ['A,2025-03-01 04:00,1,1', 2, 'zone=UTC'],
    ['A,30.02.2025 04:00Z,1,1', 2, 'exists'],
    ['A,1.7408E+12,1,1', 2, 'lost digits'],
    [`A,${AT},1`, undefined, 'has 3 cells'],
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

test('a field may first appear late in JSON Lines, and indexes count through the batches', async () => {
  const late = { ...CLEAN[0], vdd: 3.3 };
  const { samples, rejected } = await read(`${JSON_LINES.repeat(6000)}{"device":\n${JSON.stringify(late)}`);
  expect([samples.length, samples.at(-1)]).toEqual([12_001, late]);
  expect(rejected).toMatchObject([{ index: 12_000, line: 12_001, field: 'sample' }]);
});

test('a list of ids alone keeps their spaces', async () => {
  const file = await open('Meter ID\nHall 1\nHall 2\n', { profile: 'a' }, DEVICE_FILE);
  expect((await file.firstBatch(10)).records.map(({ id }) => id)).toEqual(['Hall 1', 'Hall 2']);
});

test('a device whose cells read like headings is a device', async () => {
  const file = await open('id,profile,group\nA,meter,group\nB,meter,group', {}, DEVICE_FILE);
  expect((await file.firstBatch(10)).records.map(({ id }) => id)).toEqual(['A', 'B']);
});

test('every reading of a sample has a column under its own name', async () => {
  const { columns } = (await open(['device', 'at', ...READINGS].join())).preview();
  expect(columns.slice(2).map(({ field }) => field)).toEqual(READINGS);
});

describe('registers', () => {
  const KEY = { device: '007', at: CLEAN[0].at };
  const csv = (cell) => `device,at,registers\n007,${KEY.at},${cell}`;
  const line = (registers) => `{"device":"007","at":"${KEY.at}","registers":${registers}}`;

  test.each([
    csv('RTCCOMP=12 TEMPCAL=254'),
    csv('RTCCOMP = 12; TEMPCAL = 0xFE;'),
    csv('"RTCCOMP=12,TEMPCAL=254"'),
    csv('"{""RTCCOMP"":12,""TEMPCAL"":254}"'),
    `device\tat\tTrim registers\n007\t${KEY.at}\t{"RTCCOMP": 12, "TEMPCAL": 254}`,
    line('{"RTCCOMP":12,"TEMPCAL":254}'),
    line('"RTCCOMP=12 TEMPCAL=254"'),
    `{"data":${line('{"RTCCOMP":12,"TEMPCAL":254}')}}`,
  ])('are read from %s', async (file) => {
    const registers = { RTCCOMP: 12, TEMPCAL: 254 };
    expect(await read(file)).toEqual({ samples: [{ ...KEY, registers }], rejected: [] });
  });

  test('are read from a workbook', async () => {
    const rows = [
      ['device', 'at', 'registers'],
      ['007', KEY.at, 'OSCTRIM=148'],
    ];
    const file = await writeXlsxFile(rows.map((row) => row.map((value) => ({ value })))).toBuffer();
    expect((await read(file)).samples).toEqual([{ ...KEY, registers: { OSCTRIM: 148 } }]);
  });

  test.each([
    ['must be written as OSCTRIM=148', csv('148')],
    ['must be written as OSCTRIM=148', csv('OSCTRIM=-1')],
    ['must be written as OSCTRIM=148', csv('{OSCTRIM:148}')],
    ['names "A" twice', csv('A=1 A=2')],
    ['must give "A" a whole number', csv('A=0x100000000')],
    ['must give "A" a whole number', line(`{"A":${'['.repeat(30_000)}${']'.repeat(30_000)}}`)],
    ['cannot have the name', csv('__proto__=1')],
    ['cannot have the name', line('{"__proto__":{"A":1}}')],
  ])('that are wrong are located: %s', async (cause, file) => {
    expect((await read(file)).rejected).toMatchObject([
      { field: 'registers', column: 3, message: expect.stringContaining(cause) },
    ]);
  });

  test('of another kind can be left unread, and their members mapped', async () => {
    const { samples } = await read(line('{"t":21.5}'), { map: ['registers:', 'tempC:registers.t'] });
    expect(samples).toEqual([{ ...KEY, tempC: 21.5 }]);
  });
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
  ['is empty', () => '\n \n'],
  ['damaged gzip', () => gzipSync(CSV).subarray(0, 40)],
  ['damaged workbook', async () => (await workbook(textTimes)).subarray(0, 900)],
  ['save it as xlsx', () => Buffer.from('d0cf11e0a1b11ae1', 'hex')],
  ['is not CSV', () => Buffer.from('89504e470d0a1a0a0000000d4948445200000001000000010806', 'hex')],
  ['application/json', () => JSON.stringify({ samples: CLEAN })],
  ['unpacks to more', () => gzipSync(CSV + '\n'.repeat(2 ** 21))],
  ['unpacks to more', () => workbook(textTimes, { value: 'x'.repeat(2 ** 21) })],
])('a file that cannot be read says why: %s', async (cause, file) => {
  await expect(read(await file(), {}, SAMPLE_FILE, 2 ** 20)).rejects.toThrow(cause);
});
