// The rule by which somebody else sets a clock. A setting is a known restart of the offset, and no fault.
import { DAY_MS, HOUR_MS } from '../units.js';

export type SyncRule =
  | { when: 'never' }
  | { when: 'after-reading'; overS: number; wholeSeconds?: boolean }
  | { when: 'daily'; atUtc: string };

/** Whether readings are rounded down goes with the rule, because only a setting can reveal it. */
export interface Sync {
  rule: SyncRule;
  truncates: boolean;
}

export const NO_SYNC: Sync = { rule: { when: 'never' }, truncates: false };

/** Whether the rule sets a clock right after this reading. */
export function triggers(rule: SyncRule, readMs: number | undefined): boolean {
  return rule.when === 'after-reading' && Math.abs(readMs ?? NaN) >= 1000 * rule.overS;
}

const ZERO = '0'.charCodeAt(0);
const twoDigits = (text: string, at: number) =>
  10 * (text.charCodeAt(at) - ZERO) + text.charCodeAt(at + 1) - ZERO;

/** The last daily setting from `fromMs` until just before `toMs`. A reading at the very time of one came first. */
export function dailySettingMs(rule: SyncRule, fromMs: number, toMs: number): number | undefined {
  if (rule.when !== 'daily') return undefined;
  const ofDayMs = (twoDigits(rule.atUtc, 0) + twoDigits(rule.atUtc, 3) / 60) * HOUR_MS;
  const atMs = (Math.ceil((toMs - ofDayMs) / DAY_MS) - 1) * DAY_MS + ofDayMs;
  return atMs >= fromMs ? atMs : undefined;
}

/** A short name that is stored with evidence, and so never changes. */
export function syncKey({ rule, truncates }: Sync): string {
  const down = truncates ? ' down' : '';
  if (rule.when === 'after-reading') return `${rule.wholeSeconds ? 'move' : 'set'} ${rule.overS}${down}`;
  return rule.when === 'daily' ? `daily ${rule.atUtc}${down}` : `never${down}`;
}
