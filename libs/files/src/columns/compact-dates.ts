// Dates with no separators and a year of two digits, as meters write them: 251020140000.
import type { Cell } from '../formats/row.js';
import { DATE_ORDERS } from '../options.js';
import { spelledTime, wallMsIn, type DateOrder } from './spelled-time.js';

/** Ten digits below this are Unix seconds of a year that a file may well have. */
const FIRST_UNLIKELY_UNIX_S = 2.1e9;
const TRIED_CELLS = 2000;

function wallsMsIn(order: DateOrder, cells: readonly Cell[]): number[] {
  return cells.flatMap((cell) => {
    const time = spelledTime(String(cell), true);
    return (time?.isCompact && !time.order ? wallMsIn(order, time) : undefined) ?? [];
  });
}

/**
 * The orders in which a column's cells may be such dates; none if they are other times. The year is taken to come
 * first, as in meters' standards, unless another order makes more dates exist or brings them closer together.
 */
export function compactOrdersOf(all: readonly Cell[], stated?: DateOrder): DateOrder[] {
  const cells = all
    .slice(0, TRIED_CELLS)
    .filter((cell) => /^(.*\()?\d{6}(\d{4}|\d{6})?(?!\d)/.test(String(cell).slice(0, 40)));
  const isLongOrUnix = (text: string) => {
    if (/^[1-9]\d{9}$/.test(text)) return Number(text) < FIRST_UNLIKELY_UNIX_S;
    const time = spelledTime(text);
    return time !== undefined && !time.isCompact && wallMsIn('ymd', time)! >= 0;
  };
  const others = cells.filter((cell) => isLongOrUnix(String(cell))).length;
  if (others === cells.length) return [];

  const fits = (stated ? [stated] : DATE_ORDERS).map((order) => {
    const wallsMs = wallsMsIn(order, cells);
    return { order, count: wallsMs.length, spanMs: Math.max(...wallsMs) - Math.min(...wallsMs) };
  });
  const most = Math.max(...fits.map(({ count }) => count));
  if (most <= Math.max(others, cells.length / 2)) return [];
  const fitting = fits.filter(({ count }) => count === most);
  const yearFirst = fitting.find(({ order }) => order === 'ymd');
  const isClosest = yearFirst && fitting.every(({ spanMs }) => spanMs >= yearFirst.spanMs);
  return isClosest ? ['ymd'] : fitting.map(({ order }) => order);
}
