import type { Downlink } from '../network.js';
import type { LinkMemory } from './memory.js';
import { markOf } from './plan.js';

/** The marks of our downlinks that belong to no update that is still offered. */
export function outdatedMarks(
  { outdated = [], queued }: LinkMemory,
  offeredId: string | undefined,
): string[] {
  return queued && queued.update !== offeredId ? [...new Set([...outdated, ...queued.marks])] : outdated;
}

/** A server can only empty a whole queue, so that is done only if everything in it is outdated and ours. */
export function judgeQueue(
  waiting: readonly Downlink[],
  marks: readonly string[],
): 'gone' | 'clear' | 'shared' {
  const outdated = waiting.filter((downlink) => marks.includes(markOf(downlink)));
  if (outdated.length === 0) return 'gone';
  return outdated.length === waiting.length ? 'clear' : 'shared';
}
