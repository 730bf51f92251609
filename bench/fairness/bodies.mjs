// Made-up bodies, each as large as its route allows.
import writeXlsxFile from 'write-excel-file/node';
import { range } from '../speed/load.mjs';

const MAX_BYTES = 16 * 2 ** 20;
export const ROWS = 10_000;
const START_MS = Date.UTC(2024, 0, 1);
const STEP_MS = 300_000;

export const json = (value) => Buffer.from(JSON.stringify(value));
const table = (rows) => [Object.keys(rows[0]), ...rows.map(Object.values)];
export const csv = (rows) => Buffer.from(`${table(rows).join('\n')}\n`);
export const workbook = (rows) => writeXlsxFile(table(rows)).toBuffer();
export const times = (count, make) => range(0, count).map(make);

/** Repeats `entry` between `start` and `end` until the body is full. */
export function filled(start, entry, end) {
  const count = Math.floor((MAX_BYTES - start.length - end.length) / (entry(0).length + 1));
  return Buffer.from(start + times(count, entry).join() + end);
}

/** `{"field":[...rows]}`, with `count` more fields in each row that mean nothing to the service. */
export function wideJson(field, rows, count) {
  const more = times(count, (n) => `,"x${n}":${n % 100}`).join('');
  return Buffer.from(`{"${field}":[${rows.map((row) => `${JSON.stringify(row).slice(0, -1)}${more}}`)}]}`);
}

/** The same as CSV. */
export function wideCsv(rows, count) {
  const [headings, cells] = [(n) => `x${n}`, (n) => n % 100].map((cell) => times(count, cell).join());
  return Buffer.from(
    table(rows)
      .map((row, i) => `${row},${i === 0 ? headings : cells}\n`)
      .join(''),
  );
}

const ohmsAt = (tempC) => 10_000 * Math.exp(3435 * (1 / (tempC + 273.15) - 1 / 298.15));

/** A thermistor from -40 to 125 C in even steps. */
export const ntcPoints = (count) =>
  times(count, (i) => {
    const tempC = Number((-40 + (165 * i) / (count - 1)).toFixed(6));
    return { tempC, ohms: Number(ohmsAt(tempC).toFixed(4)) };
  });

export const ntcTable = (rows) =>
  ntcPoints(rows).map(({ tempC, ohms }) => ({ 'Temperature (C)': tempC, 'Resistance (ohm)': ohms }));

/** Five columns, which on 99,000 rows is the most cells that are read. */
export const ntcTableWithLimits = (rows) =>
  ntcPoints(rows).map(({ tempC, ohms }) => ({
    'Temp (C)': tempC,
    'Temp (F)': (tempC * 1.8 + 32).toFixed(6),
    'Rmin (ohm)': (0.98 * ohms).toFixed(4),
    'Rnom (ohm)': ohms,
    'Rmax (ohm)': (1.02 * ohms).toFixed(4),
  }));

export const calibrationPoints = () =>
  ntcPoints(2000).map(({ tempC, ohms }) => {
    const adc = (4096 * ohms) / (ohms + 10_000);
    return { tempC, readings: times(1000, (i) => Number((adc + Math.sin(i)).toFixed(2))) };
  });

/** Five-minute readings of a clock that gains 5 ppm, from reading number `first` on. */
export const readings = (device, count, first = 0) =>
  range(first, first + count).map((i) => ({
    device,
    at: new Date(START_MS + i * STEP_MS).toISOString(),
    tempC: Math.round(1500 + 700 * Math.sin(i / 45.8) + 900 * Math.sin(i / 16_700)) / 100,
    offsetMs: Math.round(1.5 * i + 30 * Math.sin(i * i)),
  }));

/** The same with times as a spreadsheet in Paris writes them, which cost the most to read. */
export const inLocalTime = (rows) =>
  rows.map((row) => ({ ...row, at: row.at.replace(/^(\d+)-(\d+)-(\d+)T(.{8}).*/, '$3/$2/$1 $4') }));
export const LOCAL_TIME = 'zone=Europe/Paris&dateOrder=dmy&repeatedHour=earlier';
