import { DAY_MS, HOUR_MS, InputError } from '#calibration';
import { quoted } from '../questions.js';
import { columnOf, mergeFiller } from './merged-cells.js';
import { isBlank, MAX_COLUMNS, UNCALCULATED, type Cell, type Row } from './row.js';
import { XmlArchive, type Attributes, type XmlVisitor } from './xml-archive.js';

export interface Sheet {
  name: string;
  /** The names of all visible sheets. */
  names: string[];
  rows: AsyncIterable<Row[]>;
  fraction: () => number;
}

/** Applies a number format that changes the cell's meaning, such as a date format. */
type NumberStyle = (value: number) => Cell;

const DAY_ZERO_MS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
const MAX_SHEETS = 500;
const LAST_DAY = 2_900_000;
const BUILT_IN_SPAN_FORMAT = '46';
const BUILT_IN_DATE_FORMAT = /^(1[4-9]|2[0-27-9]|3[0-6]|4[5-7]|5[0-8])$/;

const isTrue = (text: string | undefined) => text === '1' || text === 'true';

/** A spreadsheet's count of days as a wall time. */
export function spreadsheetWallMs(days: number, dayZeroMs = DAY_ZERO_MS[1900]): number {
  return dayZeroMs + Math.round(days * DAY_MS);
}

/** A span of days as a stopwatch shows it. */
function spanText(days: number): Cell {
  if (!(Math.abs(days) < LAST_DAY)) return days;
  const spanMs = Math.round(Math.abs(days) * DAY_MS);
  const belowHours = new Date(spanMs % HOUR_MS).toISOString().slice(13, -1);
  return `${days < 0 ? '-' : ''}${Math.floor(spanMs / HOUR_MS)}${belowHours}`;
}

function numberStyle(formatId: string, code: string | undefined, dayZeroMs: number): NumberStyle | undefined {
  if (code === undefined ? formatId === BUILT_IN_SPAN_FORMAT : /\[(h+|m+|s+)\]/i.test(code)) return spanText;
  const symbols = code?.replace(/"[^"]*"|\[[^\]]*\]|\\./g, '');
  if (symbols === undefined ? BUILT_IN_DATE_FORMAT.test(formatId) : /[ydhs]/i.test(symbols)) {
    return (days) => {
      if (!(days >= 0 && days < LAST_DAY)) return days;
      const text = new Date(spreadsheetWallMs(days, dayZeroMs)).toISOString().replace(/(\.000)?Z/, '');
      return days < 1 ? text.slice(11) : text.replace('T00:00:00', '').replace('T', ' ');
    };
  }
  // An id that is shown as 007 is stored as 7.
  if (code && /^0{2,}$/.test(code))
    return (value) =>
      Number.isInteger(value) && value >= 0 ? String(value).padStart(code.length, '0') : value;
  return undefined;
}

async function numberStyles(archive: XmlArchive, dayZeroMs: number): Promise<(NumberStyle | undefined)[]> {
  const codes = new Map<string | undefined, string | undefined>();
  const styles: (NumberStyle | undefined)[] = [];
  let ofCells = false;
  await archive.read('xl/styles.xml', {
    open(name, { numFmtId = '0', formatCode }) {
      if (name === 'numFmt') codes.set(numFmtId, formatCode);
      else if (name === 'cellXfs') ofCells = true;
      else if (name === 'xf' && ofCells) styles.push(numberStyle(numFmtId, codes.get(numFmtId), dayZeroMs));
    },
    close: (name) => void (ofCells &&= name !== 'cellXfs'),
  });
  return styles;
}

/** Gathers the runs of a string, without their phonetic guides. */
class RichText {
  private text = '';
  private phonetic = false;

  open(name: string): void {
    if (name === 'rPh') this.phonetic = true;
  }

  close(name: string, text: string): void {
    if (name === 'rPh') this.phonetic = false;
    else if ((name === 't' || name === 'v') && !this.phonetic) this.text += text;
  }

  take(): string {
    const { text } = this;
    this.text = '';
    return text.replace(/_x([\da-f]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  }
}

async function sharedStrings(archive: XmlArchive): Promise<string[]> {
  const strings: string[] = [];
  const rich = new RichText();
  await archive.read('xl/sharedStrings.xml', {
    open: (name) => rich.open(name),
    close: (name, text) => (name === 'si' ? void strings.push(rich.take()) : rich.close(name, text)),
  });
  return strings;
}

/** `awaitsCalculation` is true of a workbook that a program wrote, whose formulas may have a 0 in place of a value. */
function sheetVisitor(
  strings: string[],
  styles: (NumberStyle | undefined)[],
  awaitsCalculation: boolean,
  rows: Row[],
): XmlVisitor {
  const rich = new RichText();
  let row: Row = { line: 0, cells: [] };
  let cell: Attributes = {};
  let isFormula = false;
  const valueOf = (text: string): Cell => {
    if (isFormula && (text === '' ? cell.t !== 'str' : text === '0' && awaitsCalculation))
      return UNCALCULATED;
    if (text === '') return text;
    if (cell.t === 's') return strings[Number(text)] ?? '';
    if (cell.t === 'b') return isTrue(text);
    if ((cell.t ?? 'n') !== 'n' || !Number.isFinite(Number(text))) return text;
    return styles[Number(cell.s ?? 0)]?.(Number(text)) ?? Number(text);
  };
  return {
    open(name, attributes) {
      if (name === 'row') row = { line: Number(attributes.r) || row.line + 1, cells: [] };
      else if (name === 'c') [cell, isFormula] = [attributes, false];
      else if (name === 'f') isFormula = true;
      else rich.open(name);
    },
    close(name, text) {
      if (name === 'row') return void (row.cells.every(isBlank) || rows.push(row));
      if (name !== 'c') return rich.close(name, text);
      const [column, value] = [cell.r ? columnOf(cell.r) : row.cells.length, valueOf(rich.take())];
      if (column < 0 || column >= MAX_COLUMNS) return;
      while (row.cells.length < column) row.cells.push('');
      row.cells[column] = value;
    },
  };
}

/** One sheet of an xlsx workbook, as a stream: the largest, unless `wanted` gives a name or a number. */
export async function openSheet(file: Buffer, wanted: string | undefined, maxBytes: number): Promise<Sheet> {
  const archive = await XmlArchive.open(file, maxBytes);
  const sheets = (await archive.elements('xl/workbook.xml', 'sheet')).filter(
    ({ state = 'visible' }) => state === 'visible',
  );
  if (sheets.length > MAX_SHEETS) throw new InputError('file', `has more than ${MAX_SHEETS} sheets`);
  if (sheets.length === 0)
    throw new InputError('file', 'is a zip archive and no xlsx workbook: unpack it, or save it as xlsx');
  const names = sheets.map((sheet) => sheet.name ?? '');
  const links = await archive.elements('xl/_rels/workbook.xml.rels', 'Relationship');
  const pathOf = (sheet: Attributes) => {
    const [, id] = Object.entries(sheet).find(([name]) => name.endsWith(':id')) ?? [];
    const target = links.find((link) => link.Id === id)?.Target ?? '';
    return target.startsWith('/') ? target.slice(1) : `xl/${target}`;
  };
  const paths = sheets.map(pathOf);
  const sizes = paths.map((path) => archive.sizeOf(path));
  const named = wanted === undefined ? sizes.indexOf(Math.max(...sizes)) : names.indexOf(wanted);
  const index = named < 0 ? Number(wanted) - 1 : named;
  const [name, path] = [names[index], paths[index]];
  if (name === undefined) throw new InputError('sheet', `must be one of ${names.map(quoted).join(', ')}`);

  const [settings] = await archive.elements('xl/workbook.xml', 'workbookPr');
  const [calculation] = await archive.elements('xl/workbook.xml', 'calcPr');
  const dayZeroMs = DAY_ZERO_MS[isTrue(settings?.date1904) ? 1904 : 1900];
  const pending: Row[] = [];
  const visitor = sheetVisitor(
    await sharedStrings(archive),
    await numberStyles(archive, dayZeroMs),
    isTrue(calculation?.fullCalcOnLoad),
    pending,
  );
  const fillMerged = await mergeFiller(archive, path!);

  async function* rows(): AsyncGenerator<Row[]> {
    const pieces = archive.walk(path!, visitor);
    while (!(await pieces.next()).done) yield pending.splice(0).map(fillMerged);
  }
  return { name, names, rows: rows(), fraction: () => archive.fraction };
}
