import { InputError } from '#calibration';
import { buffer } from 'node:stream/consumers';
import type { TableOptions } from '../options.js';
import { quoted } from '../questions.js';
import { checkPacking, chunksOf, counted, joined, limited, lookAhead, unpack, type Bytes } from './bytes.js';
import { delimitedRows } from './delimited.js';
import { isComment, sniffDialect, type Delimiter } from './dialect.js';
import { documentIn, documentTexts } from './json-document.js';
import { jsonRows, lineTexts } from './json-rows.js';
import { Lines } from './lines.js';
import type { Row } from './row.js';
import { openSheet } from './workbook.js';

/** A file in memory, or a stream of it. */
export type FileSource = Buffer | { bytes: Bytes; sizeBytes: number };

export interface FileFormat {
  format: 'csv' | 'jsonl' | 'json' | 'xlsx';
  encoding?: string;
  delimiter?: Delimiter;
  sheet?: string;
  sheets?: string[];
}

/** A file as rows of cells, whatever its format. */
export interface Table {
  about: FileFormat;
  /** Assumptions that the user should know of. More may be added as the rows are read. */
  notes: string[];
  /** The first rows, from which the layout is detected. */
  head: Row[];
  rest: AsyncIterable<Row[]>;
  /** The headings of JSON, which grow as rows bring new keys. */
  keys?: string[];
  /** How much of the file has been read, from 0 to 1. */
  fraction: () => number;
}

interface TableRules {
  /** The limit on the file's unpacked size. */
  maxBytes: number;
  headRows: number;
  /** Whether the line is the only heading of a one-column table. Spaces are then not delimiters. */
  isLoneHeading?: (line: string) => boolean;
  /** The keys of JSON whose objects are one cell each. */
  wholeKeys?: readonly string[];
}

const SNIFFED_LINES = 300;
/** A zip file's index is at its end, so a workbook is held in memory, though still packed. */
const MAX_WORKBOOK_BYTES = 64 * 2 ** 20;
const SIGNATURES = { zip: '504b0304', oldWorkbook: 'd0cf11e0' };

async function openWorkbook(bytes: Bytes, options: TableOptions, rules: TableRules) {
  const file = await buffer(limited(bytes, MAX_WORKBOOK_BYTES));
  const { name, names, rows, fraction } = await openSheet(file, options.sheet, rules.maxBytes);
  const { head, rest } = await lookAhead(rows, rules.headRows);
  const others = names.length > 1 && options.sheet === undefined;
  return {
    about: { format: 'xlsx' as const, sheet: name, sheets: names },
    notes: others
      ? [
          `Of ${names.length} sheets, only the largest, ${quoted(name)}, is read; for another, give sheet=NAME`,
        ]
      : [],
    head: head.flat(),
    rest,
    fraction,
  };
}

type RowSource = Pick<FileFormat, 'format' | 'delimiter'> & { rows: AsyncIterable<Row[]>; keys?: string[] };

async function rowsOfText(
  lines: Lines,
  options: TableOptions,
  { wholeKeys, isLoneHeading }: TableRules,
  notes: string[],
): Promise<RowSource> {
  const keys: string[] = [];
  const document = documentIn(await lines.opening());
  if (document)
    return { format: 'json', keys, rows: jsonRows(documentTexts(lines.pieces(), document), keys, wholeKeys) };

  const first = await lookAhead(lines, SNIFFED_LINES);
  const firstLines = first.head.flat().slice(0, SNIFFED_LINES);
  const opening = firstLines.find((text) => text.trim() !== '' && !isComment(text))?.trim() ?? '';
  const all = joined(first.head, first.rest);
  if (/^\{\s*["'}a-z]/i.test(opening))
    return { format: 'jsonl', keys, rows: jsonRows(lineTexts(all), keys, wholeKeys) };
  const dialect = sniffDialect(
    firstLines,
    options.delimiter ?? (isLoneHeading?.(opening) ? 'comma' : undefined),
  );
  const rows = delimitedRows(all, dialect, notes, () => lines.isEnded);
  return { format: 'csv', delimiter: dialect.delimiter, rows };
}

async function openText(lines: Lines, options: TableOptions, rules: TableRules) {
  const notes: string[] = [];
  const { format, delimiter, keys, rows } = await rowsOfText(lines, options, rules, notes);
  const { head, rest } = await lookAhead(rows, rules.headRows);
  const { encoding } = lines;
  if (encoding === 'windows-1252' && !options.encoding)
    notes.push(
      'The text is not UTF-8, and is read as Windows-1252; if it is not, give one such as encoding=windows-1250',
    );
  return { about: { format, encoding, delimiter }, notes, head: head.flat(), rest, keys };
}

/** Detects a file's format from its content, never from its name or declared type, and reads its first rows. */
export async function openTable(
  source: FileSource,
  options: TableOptions,
  rules: TableRules,
): Promise<Table> {
  if (Buffer.isBuffer(source)) await checkPacking(source, rules.maxBytes);
  const file = Buffer.isBuffer(source) ? { bytes: chunksOf(source), sizeBytes: source.length } : source;
  let readBytes = 0;
  const { start, bytes } = await unpack(
    counted(file.bytes, (total) => (readBytes = total)),
    rules.maxBytes,
  );
  const signature = start.toString('hex', 0, 4);
  if (signature === SIGNATURES.oldWorkbook)
    throw new InputError('file', 'is an old or encrypted workbook: save it as xlsx or CSV');

  const table =
    signature === SIGNATURES.zip
      ? await openWorkbook(bytes, options, rules)
      : await openText(new Lines(bytes, start, options.encoding), options, rules);
  if (table.head.length === 0) throw new InputError('file', 'is empty');
  return { fraction: () => Math.min(1, readBytes / file.sizeBytes), ...table };
}
