// What to tell the user about columns that were not read, and about a file whose columns were not found.
import type { Sheet } from './columns/column-reader.js';
import { isTimeOfDay } from './columns/date-columns.js';
import type { Field, RecordKind } from './columns/fields.js';
import { describeColumn, listColumns, mapTo, meaningOf, STAND_IN_RANK } from './columns/headings.js';
import { unitIn } from './columns/units.js';
import { spelledTime } from './columns/spelled-time.js';
import { countsIn, dateUnitOf } from './columns/time-counts.js';
import { SEPARATORS } from './formats/dialect.js';
import { isBlank } from './formats/row.js';
import { DELIMITERS, type RecordOptions } from './options.js';
import { ask, quoted, type Question } from './questions.js';

const TRIED_ROWS = 20;
const MAX_HINTS = 3;

const cellsOf = ({ sample }: Sheet, column: number) =>
  sample.slice(0, TRIED_ROWS).flatMap(({ cells }) => (isBlank(cells[column]) ? [] : cells[column]));
const unreadIn = ({ headings, mapped }: Sheet) =>
  [...headings.keys()].filter((i) => !mapped.some(({ column }) => column === i));
const choicesOf = (field: string, columns: number[]) => columns.map((column) => `${field}:${column + 1}`);

/** The unread columns that hold dates, spelled out or as Unix time. */
export function unreadDates(sheet: Sheet): number[] {
  return unreadIn(sheet).filter((column) => {
    const cells = cellsOf(sheet, column);
    const spelled = cells.filter((cell) => spelledTime(String(cell), true));
    return spelled.length > cells.length / 2 || ['s', 'ms'].includes(dateUnitOf(countsIn(cells)) ?? '');
  });
}

/** Asks which of `columns` holds the field, naming each by its heading. */
export function askColumn(cause: string, field: string, { headings }: Sheet, columns: number[]): Question {
  const cures = columns.slice(0, 2 * MAX_HINTS).map((column) => `map=${mapTo(field, headings, column)}`);
  return {
    option: 'map',
    message: `${cause}: give ${cures.join(' or ')}`,
    choices: choicesOf(field, columns),
  };
}

/** The delimiter at which the headings would name more fields than they do. */
function betterDelimiter({ about, headings }: Sheet, { fields }: RecordKind): string | undefined {
  if (!about.delimiter) return undefined;
  const named = (texts: readonly string[]) => texts.filter((text) => meaningOf(text.trim(), fields)).length;
  const line = headings.join(about.delimiter === 'spaces' ? ' ' : SEPARATORS[about.delimiter]);
  return DELIMITERS.find(
    (name) => named(line.split(name === 'spaces' ? /\s+/ : SEPARATORS[name])) > Math.max(1, named(headings)),
  );
}

/** The questions about required fields that have no column. */
export function aboutMissing(
  missing: readonly Field[],
  sheet: Sheet,
  kind: RecordKind,
  options: RecordOptions,
): Question[] {
  if (missing.length === 0) return [];
  const { about, headings, mapped } = sheet;
  const delimiter = betterDelimiter(sheet, kind);
  if (delimiter)
    return [ask('delimiter', `The headings were split into ${listColumns(headings)}`, [delimiter])];

  const questions = missing.map(({ name, type, option }) => {
    const cause = `No column is known as ${name} among ${listColumns(headings)}`;
    const clocks = unreadIn(sheet).filter((column) => isTimeOfDay(cellsOf(sheet, column)[0]));
    const likely = type === 'time' ? [...unreadDates(sheet), ...clocks] : [];
    const choices = choicesOf(name, [...headings.keys()]);
    if (likely.length > 0) return { ...askColumn(cause, name, sheet, likely), choices };
    const question = ask('map', cause, choices, [`${name}:COLUMN`]);
    return option
      ? { ...question, message: `${question.message}, or ${option}=NAME for all rows` }
      : question;
  });
  const sheets = about.sheets?.filter((name) => name !== about.sheet) ?? [];
  if (sheets.length === 0 || options.sheet !== undefined || mapped.length > 1) return questions;
  return [
    ask('sheet', `The largest sheet, ${quoted(about.sheet)}, was read. For another`, sheets),
    ...questions,
  ];
}

/** What to give for each unread column that may hold a reading that the file otherwise lacks. */
export function hintsOn(sheet: Sheet, { fields }: RecordKind, options: RecordOptions): string[] {
  const { headings, mapped } = sheet;
  const isSettled = (name: string) =>
    mapped.some(({ field }) => field.name === name) || options.map?.includes(`${name}:`);
  const wanted = fields.filter(({ name, hint }) => hint && ![name, ...(hint.unless ?? [])].some(isSettled));
  const isNamed = (column: number, { hint }: Field) => hint!.words?.test(headings[column]!);
  const hint = (column: number, { name, hint }: Field, more = '') =>
    `If ${describeColumn(headings, column)} holds ${hint!.meaning}, give map=${mapTo(name, headings, column)}${more}`;

  const dates = unreadDates(sheet);
  return unreadIn(sheet)
    .flatMap((column) => {
      if (dates.includes(column)) {
        const clock = wanted.find(({ type }) => type === 'time');
        if (!clock) return [];
        // Beside a time of arrival, the time that was read as the true one may be the device's own.
        const isArrival = meaningOf(headings[column]!, fields)?.rank === STAND_IN_RANK;
        const at = mapped.find(({ field }) => field.name === 'at')?.column;
        const isAlone = mapped.every(({ field }) => field.required);
        if (isArrival) return isAlone && at !== undefined ? hint(at, clock) : [];
        return isAlone || isNamed(column, clock) ? hint(column, clock) : [];
      }
      if (!cellsOf(sheet, column).some((cell) => /^[-+\u2212(]?[.,]?\d/.test(String(cell).trim()))) return [];
      const quantities = wanted.filter(({ type }) => type === 'number');
      const hasUnit = ({ units }: Field) => unitIn(units!, headings[column]!) !== undefined;
      const namesSomeUnit = fields.some((field) => field.type === 'number' && field.units && hasUnit(field));
      const field = quantities.find((field) =>
        namesSomeUnit
          ? hasUnit(field) && (field.hint!.byUnitAlone || isNamed(column, field))
          : isNamed(column, field),
      );
      if (!field) return [];
      const needsUnit = !namesSomeUnit && !field.usualUnit;
      return hint(column, field, needsUnit ? ` with its unit, such as unit=${field.name}:s` : '');
    })
    .slice(0, MAX_HINTS);
}

/** The question about a file that has columns to spare and no reading; none for any other file. */
export function aboutNoReading(sheet: Sheet, { usualReadings }: RecordKind, hints: string[]): Question[] {
  const unread = unreadIn(sheet);
  const hasReading = sheet.mapped.some(({ field }) => !field.required && field.type !== 'date');
  if (!usualReadings || hasReading || unread.length === 0) return [];
  const cause = `No column is known as a reading among ${listColumns(sheet.headings)}`;
  const choices = usualReadings.flatMap((name) => choicesOf(name, unread));
  if (hints.length > 0) return [{ option: 'map', message: [cause, ...hints].join('. '), choices }];
  return [
    ask(
      'map',
      cause,
      choices,
      usualReadings.map((name) => `${name}:COLUMN`),
    ),
  ];
}
