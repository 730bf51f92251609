import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Row } from '../formats/row.js';
import type { Field } from './fields.js';
import { fieldsNamedIn, type Header } from './header.js';
import { squash } from './units.js';

/** Telling whether a cell of text is a heading takes several microseconds. */
const CELLS_PER_SLICE = 2000;

const hasNoFigures = ({ cells }: Row) =>
  cells.every((cell) => typeof cell === 'string' && !/^\s*-?\d/.test(cell));

function repeats(heading: Row, { cells }: Row, same: (a: string, b: string) => boolean): boolean {
  return heading.cells.every((cell, column) => same(String(cell), String(cells[column] ?? '')));
}

const exactly = (a: string, b: string) => a === b;
const inAnySpelling = (a: string, b: string) => squash(a) === squash(b);

/**
 * A filter for a file's rows, in order. Concatenated files have more header rows further down, which are dropped.
 * Rows below a different header, such as another order or unit, would be misread, so they are marked as faulty.
 */
export function underHeader(
  { rows: [names, units] }: Header,
  fields: readonly Field[],
): (rows: Row[]) => Promise<Row[]> {
  if (!names) return (rows) => Promise.resolve(rows);
  const required = fieldsNamedIn(names, fields).filter((field) => field.required);
  const namesFields = (row: Row) => {
    const named = hasNoFigures(row) ? fieldsNamedIn(row, fields) : [];
    return named.length >= 2 && required.every((field) => named.includes(field));
  };
  const faultUnder = (heading: Row, row: Row) =>
    repeats(heading, row, inAnySpelling)
      ? undefined
      : `stands under other headings, on line ${row.line}: import that part as a file of its own`;

  let fault: string | undefined;
  let followsNames = false;
  const keep = (row: Row): Row | [] => {
    const isUnits = followsNames && units && hasNoFigures(row);
    followsNames = repeats(names, row, exactly) || namesFields(row);
    if (followsNames) fault = faultUnder(names, row);
    else if (isUnits) fault ??= faultUnder(units, row);
    else return fault ? { ...row, fault } : row;
    return [];
  };
  const rowsPerSlice = Math.ceil(CELLS_PER_SLICE / names.cells.length);
  return async (rows) => {
    const kept: Row[] = [];
    for (let first = 0; first < rows.length; first += rowsPerSlice) {
      if (first > 0) await letOthersRun();
      kept.push(...rows.slice(first, first + rowsPerSlice).flatMap(keep));
    }
    return kept;
  };
}
