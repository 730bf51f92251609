// What the routes that take files have in common.
import type { RejectedRow } from '#devices';
import { filePreviewSchema, RecordFile, TooLargeError, type RecordKind, type RecordOptions } from '#files';
import { applyDecorators } from '@nestjs/common';
import { ApiOperation, ApiQuery } from '@nestjs/swagger';
import { z } from 'zod';
import { MAX_ROWS } from '../http/body.js';
import { inlineSchema, rejectedSchema } from '../http/schemas.js';
import { remarksOn } from './file-body.js';

const MAX_UNPACKED_BYTES = 32 * 2 ** 20;

export const placeShape = {
  line: z.int().describe('In the file, from 1'),
  column: z.int().optional().describe('From 1; absent where no one cell is at fault'),
};

export const notesSchema = z.array(z.string()).optional().describe('What was assumed in reading the file');

/** What the answer to a list of rows has, beside its counts. */
export const fileAnswerShape = {
  rejected: z.array(z.object({ ...rejectedSchema.element.shape, ...placeShape }).partial({ line: true })),
  ignoredFields: z
    .array(z.string())
    .optional()
    .describe('Fields or columns that were sent and mean nothing here'),
  notes: notesSchema,
  preview: filePreviewSchema.optional().describe('Of a file, in a dry run'),
};

/** What a JSON request may have in its query. The options for reading a file are checked only if the body is one. */
export const dryRunSchema = z.object({
  dryRun: z
    .enum(['true', 'false'])
    .optional()
    .describe('Store nothing, and answer 200 with how a file is read'),
});

/** Describes a route's query, and a body that is a file or else `json`. It goes below `@Route`. */
export function TakesFile(query: z.ZodObject, json?: { schema: object }): MethodDecorator {
  const file = { schema: { type: 'string', format: 'binary' } };
  const content = {
    ...(json && { 'application/json': json }),
    'text/csv': file,
    'application/octet-stream': file,
  };
  return applyDecorators(
    ApiOperation({ requestBody: { required: true, content } }),
    ...Object.entries<z.ZodType>(query.shape).map(([name, schema]) =>
      ApiQuery({ name, required: false, schema: inlineSchema(schema) }),
    ),
  );
}

/** Stores a file as the one list that a JSON request would be, and adds to the answer what concerns the file. */
export async function storeFile<Result extends { rejected: RejectedRow[] }>(
  body: Buffer,
  kind: RecordKind,
  options: RecordOptions & z.infer<typeof dryRunSchema>,
  store: (rows: unknown[]) => Promise<Result>,
) {
  const file = await RecordFile.open(body, kind, options, MAX_UNPACKED_BYTES);
  const dryRun = options.dryRun === 'true';
  const batch = dryRun && file.questions.length > 0 ? undefined : await file.firstBatch(MAX_ROWS);
  if (batch && !batch.isLast)
    throw new TooLargeError(
      `A request takes ${MAX_ROWS} rows at most: send several, or send the file to /v1/imports`,
    );
  const result = await store(batch?.records ?? []);
  return {
    ...result,
    rejected: batch?.locate(result.rejected).map((row) => ({ ...row, cells: undefined })) ?? [],
    ...remarksOn(file),
    ...(dryRun && { preview: file.preview() }),
  };
}
