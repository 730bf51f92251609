import type { Cell, Row } from '../formats/row.js';
import type { FileFormat } from '../formats/table.js';
import type { Question } from '../questions.js';
import type { Mapped } from './mapping.js';
import type { Marks } from './numbers.js';

export type Values = Record<string, unknown>;

/** The start of a file, from which its conventions are inferred. */
export interface Sheet {
  about: FileFormat;
  headings: readonly string[];
  mapped: readonly Mapped[];
  sample: readonly Row[];
}

interface Column extends Mapped {
  /** A row's cell; undefined where it is empty or says that there is no value. */
  cellOf: (row: Row) => Cell | undefined;
}

export interface SampledColumn extends Column {
  /** The values that it has in the sheet's sample. */
  cells: Cell[];
  marks: Marks;
  /** For times of day: the column of their dates. */
  dates?: Mapped;
}

export interface ColumnReader extends Column {
  /** `values` holds the row's fields that were read earlier. Throws an `InputError`. */
  read: (cell: Cell, values: Values) => unknown;
  isElapsed?: boolean;
  note?: string;
  question?: Question;
}
