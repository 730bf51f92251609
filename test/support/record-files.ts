// A small clean file of samples, ways to write it differently, and ways to read it.
import { parseInput, readSample } from '#devices';
import { checkSamples, RecordFile, recordOptionsSchema, SAMPLE_FILE } from '#files';
import writeXlsxFile from 'write-excel-file/node';

export const CLEAN = [
  { device: '007', at: '2025-03-01T04:00:00.000Z', tempC: -3.25, offsetMs: 1412 },
  { device: 'Zähler€', at: '2025-07-13T22:30:15.000Z', tempC: 21.5, offsetMs: -0.7 },
];
export const HEADINGS = Object.keys(CLEAN[0]);
export const ROWS = [HEADINGS, ...CLEAN.map((sample) => Object.values(sample).map(String))];
export const BERLIN = { zone: 'Europe/Berlin' };

export const text = (rows = ROWS, separator = ',') =>
  rows.map((cells) => `${cells.join(separator)}\n`).join('');
export const CSV = text();
export const [HEADER, FIRST, SECOND] = CSV.split('\n');
export const asLines = (message) => CLEAN.map((sample) => `${JSON.stringify(message(sample))}\n`).join('');
export const JSON_LINES = asLines((sample) => sample);
export const AT = CLEAN[0].at;
export const decimalCommas = (file) => file.replace(/\.(25|5|7)\b/g, ',$1');

/** The clean file with one column written another way. */
export const withColumn = (field, cells, separator = ';') =>
  text(
    ROWS.map((row, i) => row.with(HEADINGS.indexOf(field), cells[i])),
    separator,
  );
export const withTimes = (...times) => withColumn('at', ['at', ...times]);

export const workbook = (times, id = { value: '007' }) =>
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
export const textTimes = CLEAN.map(({ at }) => ({ value: at }));
export const dateTimes = ['2025-03-01T05:00:00Z', '2025-07-14T00:30:15Z'].map((local) => ({
  value: new Date(local),
  type: Date,
  format: 'dd/mm/yyyy hh:mm',
}));

export const open = (file, options = {}, kind = SAMPLE_FILE, maxBytes = 2 ** 24) =>
  RecordFile.open(
    typeof file === 'string' ? Buffer.from(file) : file,
    kind,
    parseInput(recordOptionsSchema, options),
    maxBytes,
  );

export async function read(...what) {
  const [samples, rejected] = [[], []];
  for await (const { records, locate } of (await open(...what)).batches(1000)) {
    const faults = checkSamples(records, Date.UTC(2026, 1));
    rejected.push(...locate(faults));
    const good = records.filter((_, index) => !faults.some((fault) => fault.index === index));
    samples.push(...good.map((sample) => ({ ...sample, at: new Date(sample.at).toISOString() })));
  }
  return { samples, rejected };
}

/** The offsets in seconds, as the service would store them. Throws for a row that it would reject. */
export async function offsetsS(...what) {
  const { samples, rejected } = await read(...what);
  if (rejected.length > 0) throw new Error(rejected[0].message);
  return samples.map((sample) => readSample(sample, Infinity, new Set()).offsetMs / 1000);
}
