import { type Period } from '#calibration';
import { parseTimeMs } from '#devices';
import { z } from 'zod';
import { FlagField, IntField, NameField, TextField } from './fields.js';

export const rejectedSchema = z.array(
  z
    .object({
      index: z.int().describe('Counted from 0'),
      field: z.string().describe('The field at fault'),
      message: z.string(),
    })
    .meta({ id: 'RejectedRow' }),
);

/** The answer to a request that acts on a list of ids. */
export const bulkResultSchema = z
  .object({ accepted: z.int().describe('How many were acted on'), rejected: rejectedSchema })
  .meta({ id: 'BulkResult' });

export function pageSchema<Item extends z.ZodType>(item: Item) {
  return z.object({
    items: z.array(item),
    next: z.string().nullable().describe('The cursor of the next page; null on the last'),
  });
}

/** A zod schema as an inline OpenAPI schema, for bodies whose rows are checked one by one. */
export function inlineSchema(schema: z.ZodType): object {
  return z.toJSONSchema(schema.meta({ id: undefined }), { target: 'openapi-3.0', io: 'input' });
}

/** Adds paging to a class of filters, which an export can then share with its list. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- TypeScript requires it of a mixin.
export function paged<Filters extends new (...inputs: any[]) => object>(filters: Filters) {
  class Paged extends filters {
    @IntField(1, 1000, { optional: true, default: 100, description: 'The most items on a page' })
    limit: number = 100;
    @TextField({ optional: true, description: 'The `next` of the page before' }) cursor?: string;
  }
  return Paged;
}

export class PageQuery extends paged(class {}) {}

export class DevicePageQuery extends PageQuery {
  @NameField({ optional: true, description: 'Only those of this device' }) device?: string;
}

export class DryRunQuery {
  @FlagField({ optional: true, description: 'Give the answer, but change nothing' }) dryRun?: boolean;
}

export function spanOf({ from, to }: { from?: string; to?: string }): Partial<Period> {
  return {
    fromMs: from === undefined ? undefined : parseTimeMs(from, 'from'),
    toMs: to === undefined ? undefined : parseTimeMs(to, 'to'),
  };
}
