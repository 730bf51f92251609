import iconv from 'iconv-lite';
import writeXlsxFile from 'write-excel-file/node';
import {
  AT,
  BERLIN,
  CLEAN,
  CSV,
  offsetsS,
  open,
  read,
  withColumn,
  withTimes,
} from '../../../test/support/record-files.js';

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

/** Follows the first piece of advice in each message, pasted into a query, until the file is read with none left. */
async function follow(file, given) {
  const query = new URLSearchParams();
  for (;;) {
    const options = {
      ...Object.fromEntries(query),
      map: query.getAll('map'),
      unit: query.getAll('unit'),
      ...given,
    };
    const { questions, notes } = await open(file, options);
    const advice = questions[0]?.message ?? notes.find((note) => note.startsWith('If '));
    if (!advice)
      return [decodeURIComponent(query.toString().replaceAll('+', ' ')), await offsetsS(file, options)];
    const pair = new URLSearchParams(/\b\w+=\S*[^\s.,;]/.exec(advice.slice(advice.indexOf('give')))[0]);
    for (const [name, value] of pair) {
      expect(query.getAll(name)).not.toContain(value);
      query.append(name, value);
    }
  }
}

const LATE = '2025-03-01T04:00:02Z';
test.each([
  ['map=offsetMs:drift (s)', `at,drift (s)\n${AT},2`],
  ['map=offsetMs:drift (s)', `at,tempC,uptime (s),drift (s)\n${AT},20,9,2`],
  ['map=offsetMs:Δt [ms]', `at,tempC,Δt [ms]\n${AT},20,2000`],
  ["map=offsetMs:A&B's diff, +/- (s)", `at;A&B's diff, +/- (s)\n${AT};2`],
  ['map=offsetMs:2', `at,delta_s,delta_s\n${AT},2,2`],
  ['map=deviceTime:DS3231 clock', `at,tempC,DS3231 clock\n${AT},20,${LATE}`],
  ['map=deviceTime:timestamp&zone=Europe/Amsterdam', `timestamp,received_at\n250301050002W,${AT}`],
  ['map=at:Zeitpunkt', `Zeitpunkt,offset_s\n${AT},2`],
  ['map=at:Zeitpunkt', `uptime_s,Zeitpunkt,offset_s\n5,${AT},2`],
  ['map=date:Day&zone=UTC', 'Day,Time,offset_s\n2025-03-01,04:00:00,2'],
  ['start=2026-01-01T00:00:00Z', 'elapsed_s,rtc_s\n0,2'],
  ['delimiter=semicolon', `at;offset_s;a,b,c,d,e\n${AT};2;a,b,c,d,e`],
  [
    'sheet=Log',
    () =>
      writeXlsxFile([
        { sheet: 'About', data: Array(50).fill(['Some', 'words']) },
        {
          sheet: 'Log',
          data: [
            ['at', 'offset_s'],
            [AT, 2],
          ],
        },
      ]).toBuffer(),
  ],
])('following the advice, %s, reads the file rightly', async (query, file) => {
  expect(await follow(typeof file === 'function' ? await file() : file, { device: 'A' })).toEqual([
    query,
    [2],
  ]);
});

test('a drift with no unit is told both options at once, and one in ppm is no offset', async () => {
  const notesOn = async (heading, options) =>
    (await open(`device,at,tempC,${heading}\nA,${AT},20,2`, options)).notes;
  expect(await notesOn('Drift')).toEqual([expect.stringMatching(/map=offsetMs:Drift .*unit=offsetMs:s$/)]);
  expect(await notesOn('drift (ppm)')).toEqual([expect.stringMatching(/map=errorPpm:drift%20\(ppm\)$/)]);
  expect(await notesOn('Drift', { map: 'offsetMs:' })).toEqual([]);
});
