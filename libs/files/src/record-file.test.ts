import { READINGS } from '#devices';
import iconv from 'iconv-lite';
import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import {
  asLines,
  BERLIN,
  CLEAN,
  CSV,
  dateTimes,
  decimalCommas,
  FIRST,
  HEADER,
  HEADINGS,
  JSON_LINES,
  open,
  read,
  ROWS,
  SECOND,
  text,
  textTimes,
  withColumn,
  withTimes,
  workbook,
} from '../../../test/support/record-files.js';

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

test('every reading of a sample has a column under its own name', async () => {
  const { columns } = (await open(['device', 'at', ...READINGS].join())).preview();
  expect(columns.slice(2).map(({ field }) => field)).toEqual(READINGS);
});
