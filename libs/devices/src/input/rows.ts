import { InputError } from '#calibration';
import type { z } from 'zod';
import { parseInput } from './parse.js';

export interface RejectedRow {
  index: number;
  field: string;
  message: string;
}

/** Collects the bad rows of a request, so that none of them costs a good one. */
export class Rejections {
  private readonly rows: RejectedRow[] = [];

  /** Runs `work` for one row. An `InputError` rejects that row; any other error is ours and is thrown on. */
  attempt(index: number, work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.rows.push({ index, field: error.field, message: error.message });
    }
  }

  /** Reads each row, and keeps those that can be read. */
  keep<Row, Read>(rows: readonly Row[], read: (row: Row, index: number) => Read): Read[] {
    const kept: Read[] = [];
    rows.forEach((row, index) => this.attempt(index, () => kept.push(read(row, index))));
    return kept;
  }

  inOrder(): RejectedRow[] {
    return this.rows.toSorted((a, b) => a.index - b.index);
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Checks one row of a list, a `kind`. A row that could not be read from its file comes as its `InputError`. */
export function parseRow<Row>(schema: z.ZodType<Row>, row: unknown, kind: string): Row {
  if (row instanceof InputError) throw row;
  if (!isObject(row)) throw new InputError(kind, 'must be an object');
  return parseInput(schema, row);
}
