import { HOUR_MS } from '#calibration';

/** The waits double from two seconds, so sixteen attempts span 18 hours before jitter. */
const FIRST_WAIT_MS = 2000;
const ATTEMPTS = 16;
/** It only lengthens a wait, so that no attempt comes sooner than the receiver asked. */
const JITTER = 0.25;
const LONGEST_RETRY_AFTER_MS = 12 * HOUR_MS;

/** All three forms of an HTTP date. `Date.parse` alone would make a date of "1.5" too. */
const HTTP_DATE = /^(Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? .+ \d\d:\d\d:\d\d (GMT|\d{4})$/;

/** The wait that a `Retry-After` header asks for; 0 if it is absent, past or unreadable. */
export function retryAfterMs(header: string | undefined, nowMs: number): number {
  if (header === undefined) return 0;
  if (/^\d+$/.test(header)) return Number(header) * 1000;
  if (!HTTP_DATE.test(header)) return 0;
  // The oldest form names no zone, and would be read as local time.
  const atMs = Date.parse(header.endsWith('GMT') ? header : `${header} GMT`);
  return atMs > nowMs ? atMs - nowMs : 0;
}

/** The wait after `failures` failed attempts in a row; undefined if that was the last attempt. */
export function retryWaitMs(failures: number, askedMs: number, random = Math.random): number | undefined {
  if (failures >= ATTEMPTS) return undefined;
  const waitMs = Math.max(FIRST_WAIT_MS * 2 ** (failures - 1), Math.min(askedMs, LONGEST_RETRY_AFTER_MS));
  return Math.round(waitMs * (1 + JITTER * random()));
}
