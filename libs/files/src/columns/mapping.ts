import { InputError } from '#calibration';
import type { Row } from '../formats/row.js';
import { byField, type RecordOptions, type TableOptions } from '../options.js';
import { ask, type Question } from '../questions.js';
import { likelierIds } from './device-column.js';
import type { Field, RecordKind } from './fields.js';
import { describeColumn, ELAPSED_RANK, meaningOf, requireColumn, STAND_IN_RANK } from './headings.js';
import { unitIn, unitNamed, type Units } from './units.js';

/** A column, from 0, and what it is read as. */
export interface Mapped {
  column: number;
  field: Field;
  /** Undefined if no unit is named; null if the heading's unit cannot be understood. */
  unit?: string | null;
  /** True if the user chose this column with the `map` option. */
  isStated: boolean;
}

/** The `unit` option, checked, by field. */
export function statedUnits(
  options: TableOptions,
  fields: readonly { name: string; units?: Units }[],
): Map<string, string> {
  const measured = fields.filter((field) => field.units);
  const stated = byField(options, 'unit', measured);
  for (const { name, units } of measured) {
    if (!stated.has(name)) continue;
    const unit = unitNamed(units!, stated.get(name)!);
    if (!unit) throw new InputError('unit', `of ${name} must be one of ${Object.keys(units!).join(', ')}`);
    stated.set(name, unit);
  }
  return stated;
}

/** The value that the caller gives to a field that has no column. */
export function givenFor({ option }: Field, options: RecordOptions): string | undefined {
  return option && (options[option] ?? options.defaults?.[option]);
}

/** The column that each field is read from, in the fields' order, and the required fields that have none. */
export function mapColumns(
  table: { headings: readonly string[]; sample: readonly Row[] },
  { fields }: RecordKind,
  options: RecordOptions,
): { mapped: Mapped[]; missing: Field[]; questions: Question[]; notes: string[] } {
  const { headings } = table;
  const [wanted, units] = [byField(options, 'map', fields), statedUnits(options, fields)];
  const chosen = new Map(
    [...wanted].map(([name, text]) => [name, text ? requireColumn(text, headings) : undefined]),
  );
  const taken = new Set(chosen.values());
  const meanings = headings.map((heading) => meaningOf(heading, fields));
  const [missing, questions, notes]: [Field[], Question[], string[]] = [[], [], []];

  const bestColumns = (name: string): number[] => {
    if (chosen.has(name)) return [chosen.get(name) ?? []].flat();
    const columns = meanings.flatMap((meaning, column) =>
      meaning?.field.name === name && !taken.has(column) ? column : [],
    );
    const best = Math.min(...columns.map((column) => meanings[column]!.rank));
    return columns.filter((column) => meanings[column]!.rank === best);
  };
  // A column of dates that has no times beside it holds the times itself.
  const datesAreTimes =
    bestColumns('date').length > 0 &&
    bestColumns('at').every(
      (column) => !chosen.has('at') && [STAND_IN_RANK, ELAPSED_RANK].includes(meanings[column]!.rank),
    );
  const columnsOf = ({ name }: Field): number[] => {
    if (datesAreTimes && name === 'at') return bestColumns('date');
    const time = fields.find(({ dateField }) => dateField === name)?.name;
    const hasNoTime = time && (bestColumns(time).length === 0 || (datesAreTimes && time === 'at'));
    return hasNoTime ? [] : bestColumns(name);
  };
  const choices = (name: string, columns: number[]) => columns.map((column) => `${name}:${column + 1}`);

  const mapped = fields.flatMap((field): Mapped | [] => {
    const ranked = columnsOf(field);
    const rivals = meanings.flatMap((meaning, i) =>
      meaning?.field === field && i !== ranked[0] && !taken.has(i) ? i : [],
    );
    const isId = field === fields[0] && ranked.length === 1 && !chosen.has(field.name);
    const likelier = isId ? likelierIds(field.name, ranked[0]!, rivals, table) : undefined;
    if (likelier) notes.push(likelier.note);
    const columns = likelier ? [likelier.column] : ranked;
    if (columns.length > 1) {
      const cause = `${field.name} may be ${columns.map((column) => describeColumn(headings, column)).join(' or ')}`;
      questions.push(ask('map', cause, choices(field.name, columns)));
    } else if (columns.length === 0 && field.required && givenFor(field, options) === undefined)
      missing.push(field);
    if (columns.length !== 1) return [];
    const column = columns[0]!;
    const meaning = meanings[column];
    const inHeading =
      meaning?.field === field ? meaning.unit : field.units && unitIn(field.units, headings[column]!);
    return { column, field, unit: units.get(field.name) ?? inHeading, isStated: chosen.has(field.name) };
  });
  return { mapped, missing, questions, notes };
}
