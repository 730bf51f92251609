// Rearranges tables that run across the page into tables with one temperature in each row.
import { rounded } from '../columns/units.js';
import { filledCells, isBlank, type Cell, type Row } from '../formats/row.js';
import { isData, isNumber, roughValue, textOf } from './cells.js';
import { betaLine, evenness, isStepped } from './shape.js';

/** A rearranged table, whose column numbers no longer match the file's. */
export interface TurnedTable {
  above: Row[];
  headings: string[];
  rows: Row[];
}

const MIN_ACROSS = 4;
const MAX_COLUMNS = 8;
/** A file with more rows is taken to be a log, and is never rearranged. */
const MAX_ROWS = 3000;

/** A row's leading words, and the cells after them. */
function labelled({ line, cells }: Row) {
  const start = Math.max(0, cells.findIndex(isNumber));
  const rest = cells.slice(start, cells.findLastIndex((cell) => !isBlank(cell)) + 1);
  const label = cells.slice(0, start).map(textOf).join(' ').trim();
  return { line, label, cells: rest, values: rest.map(roughValue) };
}

/** Tens of degrees down the side, and the degrees to add along the top. */
function fromGrid(rows: readonly Row[]): TurnedTable | undefined {
  const top = rows.findIndex(isData);
  if (top < 0) return undefined;
  const { values: steps } = labelled(rows[top]!);
  if (steps.length < MIN_ACROSS || steps[0] !== 0 || evenness(steps) < 1) return undefined;
  const body = rows
    .slice(top + 1)
    .filter(isData)
    .map(labelled)
    .filter(({ values }) => values.join() !== steps.join());
  const tens = body.map(({ values }) => values[0]!);
  const spans = [steps.length, steps.length - 1].map((count) => rounded(Math.abs(count * steps[1]!)));
  if (!spans.includes(Math.abs(tens[1]! - tens[0]!))) return undefined;

  const turned = body.flatMap(({ line, cells, values }, i) => {
    // Below zero, some tables count downward along the row. Its resistances then rise.
    const ohms = values.slice(1).filter(Number.isFinite);
    const sign = ohms.at(-1)! > ohms[0]! ? -1 : 1;
    return cells
      .slice(1, steps.length + 1)
      .flatMap((cell, n) =>
        isBlank(cell) ? [] : { line, cells: [rounded(tens[i]! + sign * Math.abs(steps[n]!)), cell] },
      );
  });
  turned.sort((a, b) => Number(a.cells[0]) - Number(b.cells[0]));
  return { above: rows.slice(0, top + 1), headings: ['Temperature', 'Resistance'], rows: turned };
}

/** A row of temperatures with a row of resistances, or a few. A long table has several such bands. */
function fromBands(rows: readonly Row[]): TurnedTable | undefined {
  const top = rows.findIndex((row) => row.cells.filter(isNumber).length >= MIN_ACROSS);
  if (top < 0) return undefined;
  const strips = rows
    .slice(top)
    .map(labelled)
    .filter(({ values }) => values.filter(Number.isFinite).length > values.length / 2);
  const again = strips.findIndex(
    ({ label, values }, i) => i > 0 && (label ? label === strips[0]!.label : isStepped(values)),
  );
  const first = strips.slice(0, again < 0 ? undefined : again);
  if (first.length > MAX_COLUMNS || strips.length % first.length !== 0) return undefined;
  const temperatures = first.find(({ label, values }) => isStepped(values) || /temp|°|^t\b/i.test(label));
  if (!temperatures || !first.some(({ values }) => betaLine(temperatures.values, values).isNtc))
    return undefined;

  const bands = strips.flatMap((_, i) => (i % first.length === 0 ? [strips.slice(i, i + first.length)] : []));
  // If a cell is missing, the rows of its band cannot be lined up.
  if (bands.some((band) => band.some(({ cells }) => cells.length !== band[0]!.cells.length)))
    return undefined;
  const turned = bands.flatMap((band) =>
    band[0]!.cells.map((_, n) => ({ line: band[0]!.line, cells: band.map(({ cells }) => cells[n]!) })),
  );
  return { above: rows.slice(0, top), headings: first.map(({ label }) => label), rows: turned };
}

/** All cells in one run, row after row or column after column, as a PDF often gives them. */
function fromRun(rows: readonly Row[]): TurnedTable | undefined {
  if (rows.filter(isData).length >= 3) return undefined;
  const isBare = (row: Row) => filledCells(row).every(isNumber);
  const run = rows.filter(isBare).flatMap((row) => filledCells(row).map((cell) => ({ ...row, cell })));
  for (let width = 2; width <= MAX_COLUMNS; width++) {
    const height = run.length / width;
    if (!Number.isInteger(height)) continue;
    for (const [down, along] of [
      [width, 1],
      [1, height],
    ] as const) {
      const turned = Array.from({ length: height }, (_, i) => ({
        line: run[i * down]!.line,
        cells: Array.from({ length: width }, (_, n): Cell => run[i * down + n * along]!.cell),
      }));
      // One extra number would pair each temperature with its neighbour's resistance, so no step may be uneven.
      const isEven = (n: number) => evenness(turned.map(({ cells }) => roughValue(cells[n]))) === 1;
      if (turned[0]?.cells.some((_, n) => isEven(n)))
        return { above: rows.filter((row) => !isBare(row)), headings: [], rows: turned };
    }
  }
  return undefined;
}

/** Undefined for an ordinary table. */
export function turnedTable(rows: readonly Row[]): TurnedTable | undefined {
  return rows.length > MAX_ROWS ? undefined : (fromGrid(rows) ?? fromBands(rows) ?? fromRun(rows));
}
