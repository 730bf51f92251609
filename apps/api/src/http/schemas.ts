import { type Period } from '#calibration';
import { parseTimeMs } from '#devices';
import { z } from 'zod';
import { IntField, NameField, TextField } from './fields.js';

export const rejectedSchema = z.array(
  z
    .object({
      index: z.int().describe('Counted from 0'),
      field: z.string().describe('The field at fault'),
      message: z.string(),
    })
    .meta({ id: 'RejectedRow' }),
);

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

export class PageQuery {
  @IntField(1, 1000, { optional: true, default: 100, description: 'The most items on a page' })
  limit: number = 100;
  @TextField({ optional: true, description: 'The `next` of the page before' }) cursor?: string;
}

export class DevicePageQuery extends PageQuery {
  @NameField({ optional: true, description: 'Only those of this device' }) device?: string;
}

export function spanOf({ from, to }: { from?: string; to?: string }): Partial<Period> {
  return {
    fromMs: from === undefined ? undefined : parseTimeMs(from, 'from'),
    toMs: to === undefined ? undefined : parseTimeMs(to, 'to'),
  };
}
