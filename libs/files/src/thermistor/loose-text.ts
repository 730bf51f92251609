// Tables pasted from a data sheet or kept in source code, which have no delimiter between their cells.
import { SEPARATORS, sniffDialect, spacedCells, type Delimiter } from '../formats/dialect.js';
import { filledCells, type Row } from '../formats/row.js';
import { CELL_UNIT, isData, isNumber, textOf } from './cells.js';

const LITERAL = String.raw`\s*[-+]?\d[\d.]*(?:e[-+]?\d+)?[ful]{0,3}\s*`;
/** The numbers in an entry such as `{ -40, 195652.0f }`. */
const ENTRY = new RegExp(String.raw`(?<=[{[(])${LITERAL}(?:,${LITERAL})+(?=,?\s*[}\])])`, 'gi');
const PUNCTUATION = /\/[/*]|\*\/|[-=]>|[{}[\]();:=#]|,(?!\d)|<\/?\w+>/g;
const UNIT = new RegExp(`^(?:${CELL_UNIT})$`, 'i');
const MINUS = /^[-\u2212\u2013]$/;
const SNIFFED_LINES = 300;

const lineOf = (row: Row, delimiter: Delimiter = 'spaces') =>
  filledCells(row)
    .map(textOf)
    .join(delimiter === 'spaces' ? ' ' : SEPARATORS[delimiter]);

export const holdsEntries = (rows: readonly Row[], delimiter?: Delimiter) =>
  rows.some((row) => lineOf(row, delimiter).search(ENTRY) >= 0);

/** A line's rows as text with spaces between the cells: one for each entry, or the line without its punctuation. */
function plainLines(text: string): string[] {
  const entries = text.match(ENTRY);
  if (entries) return entries.map((entry) => entry.replace(/[ful,]/gi, ' '));
  const bare = text.replace(PUNCTUATION, ' ').trim();
  const words = bare.normalize('NFKC').split(/\s+/);
  return [words.every((word) => isNumber(word) || UNIT.test(word)) ? bare : text];
}

/** Splits the lines again at spaces. Needed for spreadsheets too, which keep a pasted line in a single cell. */
export function splitAgain(rows: readonly Row[], delimiter?: Delimiter): Row[] {
  const lines = rows.flatMap((row) =>
    plainLines(lineOf(row, delimiter)).map((text) => ({ line: row.line, text })),
  );
  const { width } = sniffDialect(
    lines.slice(0, SNIFFED_LINES).map(({ text }) => text),
    'spaces',
  );
  return lines.map(({ line, text }) => ({ line, cells: spacedCells(text, width) }));
}

/** Joins each cell to the one before it where `belong` says so. */
function joinedWhere(row: Row, belong: (before: string, cell: string, place: number) => boolean): Row {
  const cells: string[] = [];
  for (const cell of row.cells.map(String)) {
    if (cells.length > 0 && belong(cells.at(-1)!, cell, cells.length - 1))
      cells.push(`${cells.pop()} ${cell}`);
    else cells.push(cell);
  }
  return { ...row, cells };
}

/** `100 975` may be one number or two. They are joined only if that gives every row the same number of cells. */
function withThousands(rows: Row[]): Row[] {
  const join = (row: Row) =>
    joinedWhere(
      row,
      (before, cell, place) =>
        place > 0 && /^\d{1,3}( \d{3})*$/.test(before) && /^\d{3}([.,]\d+)?$/.test(cell),
    );
  const data = rows.filter(isData);
  if (data.length === 0) return rows;
  const width = join(data.reduce((a, b) => (b.cells.length > a.cells.length ? b : a))).cells.length;
  const fits = (row: Row) => row.cells.length === width;
  const isShown = data.some((row) => fits(row) || row.cells.some((cell) => /^0\d\d/.test(String(cell))));
  return isShown && data.every((row) => fits(row) || fits(join(row)))
    ? rows.map((row) => (fits(row) || !isData(row) ? row : join(row)))
    : rows;
}

/** Rejoins values that were split at a space: `- 40`, `4.7 kΩ` and `332 094`. */
export function rejoined(rows: readonly Row[]): Row[] {
  // A lone dash may mark an empty cell, so dashes count as minus signs only if some row starts with one.
  const partsMinus = rows.some(({ cells }) => MINUS.test(String(cells[0])) && isNumber(cells[1]));
  const belong = (before: string, cell: string) =>
    (partsMinus && MINUS.test(before) && isNumber(cell)) ||
    (UNIT.test(cell.normalize('NFKC')) && isNumber(`${before} ${cell}`));
  return withThousands(rows.map((row) => joinedWhere(row, belong)));
}
