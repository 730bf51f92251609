import { InputError } from '#calibration';
import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { DateTime } from 'luxon';
import { isName } from '#devices';
import { meaningOf } from './columns/headings.js';
import { numberIn } from './columns/numbers.js';
import { readRtFile, RecordFile, SAMPLE_FILE, writeCsv } from './index.js';
import { Readable } from 'node:stream';

const SEEDED = { seed: 6 };
const records = async (text, options = {}) =>
  (await (await RecordFile.open(Buffer.from(text), SAMPLE_FILE, options, 1e6)).firstBatch(100)).records;

describe('a heading', () => {
  const durations = { ms: 'ms', msec: 'ms', s: 's', seconds: 's', us: 'us', min: 'min' };
  const temperatures = { C: 'C', '°C': 'C', 'deg F': 'F', Fahrenheit: 'F', K: 'K' };
  const names = [
    ['offsetMs', 'offset', durations],
    ['offsetMs', 'clock error', durations],
    ['roundTripMs', 'round trip', durations],
    ['stepMs', 'clock step', durations],
    ['tempC', 'temperature', temperatures],
    ['tempC', 'meter temp', temperatures],
    ['refTempC', 'reference temp', temperatures],
    ['vdd', 'vdd', { V: 'V', mV: 'mV' }],
  ];
  const frames = [
    (n, u) => `${n} ${u}`,
    (n, u) => `${n} (${u})`,
    (n, u) => ` ${n}[${u}] `,
    (n, u) => `${n} in ${u}`,
  ];
  const spellings = fc
    .tuple(
      fc.constantFrom(...frames),
      fc.constantFrom(' ', '_', '-', '.', '\u00A0', '  '),
      fc.constantFrom('toUpperCase', 'toLowerCase'),
    )
    .map(
      ([frame, gap, inCase]) =>
        (name, unit) =>
          frame(name, unit).replaceAll(' ', gap)[inCase](),
    );

  test('gives its field and unit in any case and spacing', () => {
    fc.assert(
      fc.property(fc.constantFrom(...names), fc.nat(), spellings, ([field, name, units], pick, spell) => {
        const [written, unit] = Object.entries(units)[pick % Object.keys(units).length];
        expect(meaningOf(spell(name, written), SAMPLE_FILE.fields)).toMatchObject({
          field: { name: field },
          unit,
        });
      }),
      { ...SEEDED, numRuns: 500 },
    );
  });

  test('with a unit that is unknown is left out or refused by name, and never read', async () => {
    const unknown = fc.constantFrom('ticks', 'x10', '%', 'counts', '0.1 C', 'hours', '1/256 s');
    await fc.assert(
      fc.asyncProperty(fc.constantFrom(...names), unknown, spellings, async ([field, name], unit, spell) => {
        const file = `device,at,adc,${spell(name, unit)}\nA,2025-01-01T00:00:00Z,1,5`;
        const outcome = await records(file).catch((error) => error);
        if (outcome instanceof InputError) expect(outcome.message).toContain(`unit=${field}:`);
        else expect(Object.keys(outcome[0])).toEqual(['device', 'at', 'adc']);
      }),
      SEEDED,
    );
  });
});

test('a number in any locale is read rightly, or else refused until its decimal mark is known', () => {
  const locales = Object.entries({
    'en-US': 'point',
    'de-CH': 'point',
    'de-DE': 'comma',
    'fr-FR': 'comma',
    'sv-SE': 'comma',
  });
  fc.assert(
    fc.property(fc.integer(), fc.nat(4), fc.constantFrom(...locales), (digits, places, [locale, decimal]) => {
      const value = digits / 10 ** places;
      const text = value.toLocaleString(locale, { maximumFractionDigits: 4 });
      expect(numberIn(text, { '.': decimal, ',': decimal }, 'x')).toBe(value);
      try {
        return numberIn(text, {}, 'x') === value;
      } catch (error) {
        return /^.?\d{1,3}[.,]\d{3}$/.test(text) && error.message.includes('decimal=');
      }
    }),
    { ...SEEDED, numRuns: 500 },
  );
});

test('a local time is read rightly, or else refused with the option that settles it', async () => {
  const formats = [
    'dd.MM.yyyy HH:mm:ss',
    'M/d/yyyy h:mm:ss a',
    'yyyy/MM/dd HH:mm:ss',
    'dd-MMM-yy HH.mm.ss',
    'dd/MM/yy HH:mm:ss',
  ];
  const zones = fc.constantFrom('Europe/London', 'America/St_Johns', 'Australia/Lord_Howe', 'Asia/Kathmandu');
  const nearChange = fc.integer({ min: -9000, max: 9000 }).map((s) => Date.UTC(2025, 9, 26, 1) / 1000 + s);
  const seconds = fc.oneof(fc.integer({ min: 1e9, max: 1.8e9 }), nearChange);
  await fc.assert(
    fc.asyncProperty(seconds, zones, fc.constantFrom(...formats), async (s, zone, format) => {
      const time = DateTime.fromSeconds(s, { zone, locale: 'en-US' });
      const outcome = await records(`device,at,adc\nA,${time.toFormat(format)},1`, { zone }).catch(
        (error) => error,
      );
      if (!(outcome instanceof InputError)) return Date.parse(outcome[0].at) === s * 1000;
      if (outcome.field === 'repeatedHour') return time.getPossibleOffsets().length === 2;
      return outcome.field === 'dateOrder' && (time.day <= 12 || format.includes('/yy '));
    }),
    { ...SEEDED, numRuns: 300 },
  );
});

test('what is written is no formula, and reads back as it was', async () => {
  const units = fc.constantFrom(...'=+-@#\'",;| /a0.\u00A0\u0301\uFF1Dé');
  const awkward = [
    '007',
    'NA',
    'null',
    'device',
    'sep=;',
    '3.5E+14',
    '="1"',
    'a\uFEFFb',
    "'\uFFFD",
    '\uFFFD',
    '//',
    '{"',
  ];
  const samples = fc.record({
    device: fc.oneof(
      fc.string({ unit: units, minLength: 1, maxLength: 5 }),
      fc.string({ unit: 'binary', minLength: 1 }).filter(isName),
      fc.constantFrom(...awkward),
    ),
    at: fc.constant('2025-01-01T00:00:00.000Z'),
    offsetMs: fc.double({ noNaN: true, min: -1e12, max: 1e12 }).map((value) => value + 0),
    clockReset: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(fc.array(samples, { minLength: 1 }), async (rows) => {
      const file = (await Readable.from(writeCsv(Object.keys(rows[0]), [rows])).toArray()).join('');
      for (const [i, cells] of parse(file, { from: 2, bom: true }).entries())
        expect([cells[0], Number(cells[2])]).toEqual([
          expect.stringMatching(/^[^=+\-@\uFF1D\s]/),
          rows[i].offsetMs,
        ]);
      expect(await records(file)).toEqual(rows);
    }),
    { ...SEEDED, numRuns: 300 },
  );
});

test('any text is read or refused by name, and never crashes a reader', async () => {
  const pieces = fc.constantFrom(
    ...',;\t"\n\r {}#-.:',
    'device',
    'at',
    'Temp',
    'R',
    '1',
    '25',
    '9e99',
    '2025-01-01',
    '1/2/3',
    '\0',
  );
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom('', 'device,at,tempC\n', '0,30\n25,10\n50,4\n'),
      fc.string({ unit: pieces, maxLength: 60, size: 'max' }),
      async (start, text) => {
        for (const reading of [
          records(start + text, { zone: 'UTC' }),
          readRtFile(Buffer.from(start + text), {}),
        ].map((read) => read.catch((error) => error))) {
          const outcome = await reading;
          if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
        }
      },
    ),
    { ...SEEDED, numRuns: 500 },
  );
});
