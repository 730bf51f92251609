import { DAY_MS } from '#calibration';
import type { LoggedRequest } from '../lorawan/clock-sync-steps.js';
import type { IntegrationSettings } from '../settings.js';

/** What Trimtab has answered to one TS003 token. A device applies one answer to a token at most. */
export interface OwnAnswer {
  token: number;
  shift?: { update: string; forwardS: number };
  /** An answer that moves nothing has gone out, alone or because the shift was withdrawn. */
  hasZero?: boolean;
  /** The device has joined since, so its token may have started again. */
  hasJoined?: boolean;
  /** `heard` when it was last queued; absent until then. */
  heard?: number;
}

/** The update that is on its way. */
export interface Queued {
  update: string;
  /** Its failed attempts when it was queued. After another, it is sent again from its start. */
  attempt: number;
  /** How many of its downlinks have been queued. The budget may spread them over days. */
  count: number;
  /** `heard` from which it counts as lost. */
  lostAt: number;
  /** What has been queued, as `markOf` gives it, which tells our downlinks from others'. */
  marks: string[];
}

/** What an integration remembers of one device. It is stored as JSON, and its times are data times. */
export interface LinkMemory {
  /** The newest that it was heard. */
  newestMs?: number;
  /** The newest uplink with a clock reading, since a retransmission of it would give a false offset. */
  lastReading?: { counter: number; hex: string; atMs: number };
  /** It has reported a version, so its firmware takes updates, shifts included. */
  takesUpdates?: boolean;
  /** The newest TS003 requests, oldest first. */
  requests?: LoggedRequest[];
  /** The newest request has not been considered for an answer yet. */
  awaitsAnswer?: boolean;
  answer?: OwnAnswer;
  /** Its token has moved on with no answer of ours, and no request has gone unanswered since. */
  isAnsweredByOthers?: boolean;
  queued?: Queued;
  /** The marks of downlinks that are no longer wanted, and may still be queued. */
  outdated?: string[];
  /** When downlinks were queued, and how many. */
  spent?: [atMs: number, count: number][];
}

/** A device that has sent no TS003 request for this long is taken to have stopped. */
const ASKS_FOR_MS = 30 * DAY_MS;

export function isSetByOthers(memory: LinkMemory, { clockSync }: IntegrationSettings): boolean {
  const { requests, newestMs = 0, isAnsweredByOthers = false } = memory;
  const asks = newestMs - (requests?.at(-1)?.atMs ?? -Infinity) < ASKS_FOR_MS;
  return asks && (clockSync === 'network' || isAnsweredByOthers);
}

/** Whether the device needs a look after an uplink even if no update is due. */
export function hasWorkInHand({ awaitsAnswer, queued, outdated }: LinkMemory): boolean {
  return awaitsAnswer === true || queued !== undefined || outdated !== undefined;
}

/** The update that may be in the device's queue. */
export const queuedUpdateOf = ({ queued }: LinkMemory) => queued?.update ?? null;

/** A join may have emptied the queue, and restarted the token. */
export function afterJoin(memory: LinkMemory): LinkMemory {
  const { queued, answer } = memory;
  return {
    ...memory,
    queued: queued && { ...queued, lostAt: 0 },
    answer: answer && { ...answer, hasJoined: true },
  };
}
