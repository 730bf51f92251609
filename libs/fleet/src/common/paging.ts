import { InputError } from '#calibration';
import { z } from 'zod';

export interface PageRequest {
  limit: number;
  cursor?: string;
}

export interface Page<Item> {
  items: Item[];
  next: string | null;
}

export const numberKey = z.int();
export const textKey = z.string().refine((text) => !text.includes('\0'));

/** The sort key of the last row of the page before, or undefined on the first page. */
export function keyAfter<Key>({ cursor }: PageRequest, schema: z.ZodType<Key>): Key | undefined {
  if (!cursor) return undefined;
  try {
    return schema.parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
  } catch {
    throw new InputError('cursor', 'is not one that this list gave out');
  }
}

/** Makes a page of rows that were fetched with one more than the limit, to see whether more follow. */
export function pageOf<Row>(rows: Row[], { limit }: PageRequest, keyOf: (row: Row) => unknown): Page<Row> {
  const items = rows.slice(0, limit);
  const more = rows.length > limit;
  return {
    items,
    next: more ? Buffer.from(JSON.stringify(keyOf(items.at(-1)!))).toString('base64url') : null,
  };
}

export function mapPage<Row, Item>(page: Page<Row>, present: (row: Row) => Item): Page<Item> {
  return { items: page.items.map(present), next: page.next };
}

/** Every page of a list, each read only when it is asked for. */
export async function* allPages<Item>(
  read: (page: PageRequest) => Promise<Page<Item>>,
  limit: number,
): AsyncGenerator<Item[]> {
  let cursor: string | undefined;
  do {
    const { items, next } = await read({ limit, cursor });
    yield items;
    cursor = next ?? undefined;
  } while (cursor);
}
