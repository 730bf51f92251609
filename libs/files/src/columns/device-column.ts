// Which column tells devices apart, where the headings alone mislead.
import type { Row } from '../formats/row.js';
import { describeColumn, mapTo } from './headings.js';
import { squash } from './units.js';

/** Headings that may as well stand over a device's model as over its id. */
const MAY_BE_MODEL = ['meter', 'tracker'];

/** Whether the values of `column` recur as a device's do, and divide those of `coarser` further. */
function divides(column: number, coarser: number, sample: readonly Row[]): boolean {
  const pairs = sample.map(({ cells }) => [cells[column] ?? '', cells[coarser] ?? ''] as const);
  const coarserOf = new Map(pairs);
  return (
    !coarserOf.has('') &&
    coarserOf.size < pairs.length * 0.75 &&
    coarserOf.size > new Set(coarserOf.values()).size &&
    pairs.every(([own, other]) => coarserOf.get(own) === other)
  );
}

/** A column among `rivals` that is more likely to hold the ids than `best`, whose heading ranks higher. */
export function likelierIds(
  field: string,
  best: number,
  rivals: readonly number[],
  { headings, sample }: { headings: readonly string[]; sample: readonly Row[] },
): { column: number; note: string } | undefined {
  const names = headings.map(squash);
  // In wmbusmeters' output `meter` is the driver and `device` the radio, also in a file of one meter or one reading each.
  const isWmbus = ['media', 'meter', 'id'].every((name) => names.includes(name));
  const column = rivals.find((rival) =>
    isWmbus ? names[rival] === 'id' : MAY_BE_MODEL.includes(names[best]!) && divides(rival, best, sample),
  );
  if (column === undefined) return undefined;
  const fact = `The ids are read from ${describeColumn(headings, column)}, since devices may share the value in ${describeColumn(headings, best)}`;
  return { column, note: `${fact}; if that is the id, give map=${mapTo(field, headings, best)}` };
}
