import { z } from 'zod';
import type { Units } from './columns/units.js';
import { isBlank, type Row } from './formats/row.js';
import { DELIMITERS } from './options.js';

export const PREVIEW_ROWS = 10;
const EXAMPLES = 3;

export const filePreviewSchema = z
  .object({
    format: z.enum(['csv', 'jsonl', 'json', 'xlsx']),
    encoding: z.string().optional(),
    delimiter: z.enum(DELIMITERS).optional(),
    sheet: z.string().optional().describe('The one that is read'),
    sheets: z.array(z.string()).optional().describe('All that are not hidden'),
    headerLine: z.int().nullable().describe('From 1; null if no line holds headings'),
    columns: z.array(
      z.object({
        number: z.int().describe('From 1'),
        heading: z.string(),
        field: z.string().nullable().describe('Null if it is not read'),
        unit: z.string().nullable().describe('That its numbers are read in'),
        examples: z.array(z.string()).describe('Its first cells'),
      }),
    ),
    elapsed: z.array(z.string()).optional().describe('The fields whose times count from `start`'),
    fields: z
      .array(z.object({ name: z.string(), required: z.boolean(), units: z.array(z.string()) }))
      .describe('What a column may be mapped to'),
    questions: z
      .array(
        z.object({
          option: z.string().describe('The query parameter that settles it'),
          message: z.string(),
          choices: z.array(z.string()).describe('Values for the option; none where it is free text'),
        }),
      )
      .describe('What must be settled before the file can be read'),
    notes: z.array(z.string()).describe('What was assumed'),
    rows: z
      .array(z.object({ line: z.int(), values: z.record(z.string(), z.unknown()) }))
      .describe('The first rows, as they are read'),
  })
  .meta({ id: 'FilePreview', description: 'How a file would be read' });

export type FilePreview = z.infer<typeof filePreviewSchema>;

export function previewColumns(
  headings: readonly string[],
  rows: readonly Row[],
  mapped: readonly { column: number; field: string; unit?: string | null }[],
): FilePreview['columns'] {
  return headings.map((heading, column) => {
    const { field = null, unit = null } = mapped.find((found) => found.column === column) ?? {};
    const cells = rows.slice(0, 100 * EXAMPLES).map((row) => (row.fault ? '' : row.cells[column]));
    const examples = cells
      .filter((cell) => !isBlank(cell))
      .slice(0, EXAMPLES)
      .map(String);
    return { number: column + 1, heading, field, unit, examples };
  });
}

export function previewFields(
  fields: readonly { name: string; required?: boolean; units?: Units }[],
): FilePreview['fields'] {
  return fields.map(({ name, required = false, units = {} }) => ({
    name,
    required,
    units: Object.keys(units),
  }));
}
