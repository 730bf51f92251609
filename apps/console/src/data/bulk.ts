import type { Schemas } from '#client';
import { count, number } from '../format.js';

/** The most that a page holds, and that one request acts on. */
const AT_ONCE = 1000;

type PageReader<Item> = (page: {
  limit: number;
  cursor?: string;
}) => Promise<{ data?: { items: Item[]; next: string | null } }>;

/** The items of a list, page after page, until there are `most` or more. */
export async function readAll<Item>(read: PageReader<Item>, most = Infinity): Promise<Item[]> {
  const items: Item[] = [];
  let cursor: string | undefined;
  do {
    const page = (await read({ limit: AT_ONCE, cursor })).data!;
    items.push(...page.items);
    cursor = page.next ?? undefined;
  } while (cursor && items.length < most);
  return items;
}

export interface Outcome {
  text: string;
  isWhole: boolean;
}

/** Acts on any number of rows, and says what came of it, as in "Pinned 3 devices." */
export async function actOnAll<Row>(
  rows: Row[],
  [done, noun]: [done: string, noun: string],
  act: (some: Row[]) => Promise<{ data?: Schemas['BulkResult'] }>,
): Promise<Outcome> {
  let accepted = 0;
  const refusals: string[] = [];
  for (let first = 0; first < rows.length; first += AT_ONCE) {
    const result = (await act(rows.slice(first, first + AT_ONCE))).data!;
    accepted += result.accepted;
    refusals.push(...result.rejected.map(({ message }) => message));
  }
  const reasons = [...new Set(refusals)].slice(0, 3).join('; ');
  const left = refusals.length > 0 ? ` Left ${number(refusals.length)} unchanged (${reasons}).` : '';
  return { text: `${done} ${count(accepted, noun)}.${left}`, isWhole: refusals.length === 0 };
}
