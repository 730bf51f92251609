import { InputError, ZERO_C_IN_K, type ThermistorPoint } from '#calibration';
import { isBlank } from '../formats/row.js';
import { quoted } from '../questions.js';
import type { RejectedFileRow } from '../record-file.js';
import type { Arranged } from './columns.js';
import type { ScaledBlock } from './scale.js';
import { isStepped, median } from './shape.js';

export interface Points {
  points: (ThermistorPoint & { line: number })[];
  rejected: RejectedFileRow[];
}

type Found = ThermistorPoint & { line: number; index: number; block: ScaledBlock };

const NEIGHBOURS = 6;
/** A point this far off the curve, beyond its rounding, is a misprint. Real measurement error is much smaller. */
const MISPRINT_C = 3;
/** If a larger share of rows is off the curve, the table was misread, and no row is called a misprint. */
const MAX_MISPRINTS = 0.1;
const SAME_READING = 1.05;

/** A number's relative resolution: one unit in its last decimal place, divided by the number. */
const coarseness = (value: number) => 10 ** -(String(value).split('.')[1]?.length ?? 0) / value;

/** The points, of a table in order of temperature, that lie far off the curve through their neighbours. */
function misprints(sorted: readonly Found[]): Found[] {
  const x = sorted.map(({ tempC }) => 1 / (tempC + ZERO_C_IN_K));
  const y = sorted.map(({ ohms }) => Math.log(ohms));
  const slope = (a: number, b: number) => (y[a]! - y[b]!) / (x[a]! - x[b]!);
  const betaK = median(sorted.map((_, i) => slope(i, i + 1)));
  const found = sorted.filter(({ tempC, block, index }, i) => {
    const first = Math.max(0, Math.min(i - NEIGHBOURS / 2, sorted.length - NEIGHBOURS - 1));
    const near: number[] = [];
    for (let n = first; n <= first + NEIGHBOURS; n++) if (n !== i) near.push(n);
    // The median over every pair of neighbours, so that a misprint among them is outvoted.
    const guesses: number[] = [];
    for (const a of near) for (const b of near) guesses.push(y[a]! + slope(a, b) * (x[i]! - x[a]!));
    const expected = median(guesses);
    const gapC = Math.min(...near.map((n) => Math.abs(sorted[n]!.tempC - tempC)));
    const miss = Math.abs(y[i]! - expected) - Math.log1p(2 * coarseness(block.resistance.values[index]!));
    return miss / betaK / x[i]! ** 2 > MISPRINT_C + gapC / 10;
  });
  return found.length <= MAX_MISPRINTS * sorted.length ? found : [];
}

/** A table, unlike a log, has one resistance for each temperature. Gives its rows that repeat others or are misprinted. */
function checkTable(found: readonly Found[]): { repeated: Found[]; misprinted: Found[] } {
  const sorted = found.toSorted((a, b) => a.tempC - b.tempC);
  const pairs = sorted.flatMap((point, i) =>
    point.tempC === sorted[i - 1]?.tempC ? [[sorted[i - 1]!, point] as const] : [],
  );
  const clashes = pairs.filter(([a, b]) => Math.max(a.ohms / b.ohms, b.ohms / a.ohms) > SAME_READING);
  if (clashes.length > 2) {
    const [a, b] = clashes[0]!;
    throw new InputError(
      'file',
      `has two resistances for ${a.tempC} C, on lines ${a.line} and ${b.line}: keep one part's table, and look for lost minus signs`,
    );
  }
  const repeated = pairs.filter(([a, b]) => a.ohms === b.ohms).map(([, b]) => b);
  return { repeated, misprinted: sorted.length > NEIGHBOURS ? misprints(sorted) : [] };
}

/** The points of all blocks, and the rows that give none. */
export function pointsOf(blocks: readonly ScaledBlock[], { rows, isTurned }: Arranged): Points {
  const found: Found[] = [];
  const rejected: RejectedFileRow[] = [];
  const reject = (block: ScaledBlock, index: number, field: 'temperature' | 'resistance', cause?: string) => {
    const { line, cells, fault } = rows[index]!;
    const { column } = block[field];
    const cell = cells[column];
    const reason = isBlank(cell) ? 'is empty' : `cannot be ${quoted(cell)}${cause ? `, ${cause}` : ''}`;
    const message = fault ? `row ${fault}` : `${field} ${reason}`;
    rejected.push({
      index,
      field,
      message,
      line,
      ...(!isTurned && { column: column + 1 }),
      cells: cells.map(String),
    });
  };

  for (const block of blocks) {
    for (const [index, { line, fault }] of rows.entries()) {
      const tempC = block.scales.temperature.toBase(block.temperature.values[index]!);
      const ohms = block.scales.resistance.toBase(block.resistance.values[index]!);
      // A row with neither number is a footnote, the headings again, or the end of a short block.
      if (!fault && Number.isNaN(tempC) && Number.isNaN(ohms)) continue;
      if (!(tempC > -ZERO_C_IN_K)) reject(block, index, 'temperature');
      else if (!(ohms > 0)) reject(block, index, 'resistance');
      else found.push({ line, tempC, ohms, index, block });
    }
  }

  const isTable = blocks.some(({ temperature }) => isStepped(temperature.values));
  const { repeated, misprinted } = checkTable(isTable ? found : []);
  for (const { block, index, tempC } of misprinted)
    reject(block, index, 'resistance', `which at ${tempC} C is far off the curve of the other rows`);
  const leftOut = new Set([...repeated, ...misprinted]);
  return {
    points: found
      .filter((point) => !leftOut.has(point))
      .map(({ line, tempC, ohms }) => ({ line, tempC, ohms })),
    rejected: rejected.sort((a, b) => a.index - b.index),
  };
}
