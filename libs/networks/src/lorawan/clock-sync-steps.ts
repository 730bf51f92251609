// What happened to a clock between two TS003 requests. The token says how many answers were applied, the server's
// rule says what each answer was, and the readings choose between them or refute them.
import { TOKENS, type SyncRequest } from './clock-sync.js';

/** A move before a request, in seconds. Ours are known from their acks, and count as 0 in a sample. */
export type Move = number | 'unknown';

export interface LoggedRequest extends SyncRequest {
  move: Move;
  /** The move was Trimtab's answer. */
  isOurs?: boolean;
}

/** What a move may miss the readings by: two roundings and the stamps, and a rate that is unknown or has changed. */
const POSSIBLE = { ms: 2500, ppm: 200 };
const LIKELY = { ms: 1300, ppm: 3 };
const RATE_INTERVALS = { least: 4, most: 14 };
/** A pause this much longer than the shortest recent one may hide a request that only the server saw. */
const MISSED_SHARE = 1.5;

function intervalsOf(earlier: readonly LoggedRequest[]) {
  const recent = earlier.slice(-RATE_INTERVALS.most - 1);
  return recent.slice(1).map((to, i) => ({ from: recent[i]!, to }));
}

/** In ms gained per ms; undefined while too few intervals have a known move. */
function rateOf(earlier: readonly LoggedRequest[]): number | undefined {
  let [gainedMs, spanMs, count] = [0, 0, 0];
  for (const { from, to } of intervalsOf(earlier)) {
    if (to.move === 'unknown') continue;
    gainedMs += to.offsetMs - from.offsetMs - 1000 * to.move;
    spanMs += to.atMs - from.atMs;
    count++;
  }
  return count >= RATE_INTERVALS.least ? gainedMs / spanMs : undefined;
}

/** How far the reading of `request` is from where a move of `moveS` would have left it. */
export function missMs(moveS: number, earlier: readonly LoggedRequest[], request: SyncRequest): number {
  const before = earlier.at(-1)!;
  const driftMs = (rateOf(earlier) ?? 0) * (request.atMs - before.atMs);
  return Math.abs(request.offsetMs - before.offsetMs - driftMs - 1000 * moveS);
}

/** The one of `candidatesS` that the readings allow. */
export function chooseMove(
  candidatesS: readonly number[],
  earlier: readonly LoggedRequest[],
  request: SyncRequest,
): Move {
  const pauseMs = request.atMs - earlier.at(-1)!.atMs;
  const within = ({ ms, ppm }: typeof LIKELY) =>
    [...new Set(candidatesS)].filter((moveS) => missMs(moveS, earlier, request) <= ms + ppm * 1e-6 * pauseMs);
  const possible = within(POSSIBLE);
  const left = possible.length > 1 && rateOf(earlier) !== undefined ? within(LIKELY) : possible;
  return left.length === 1 ? left[0]! : 'unknown';
}

export const answersApplied = (before: { token: number }, after: { token: number }) =>
  (after.token - before.token + TOKENS) % TOKENS;

/** The move that the network server made before `request`. `earlier` are the requests before it, oldest first. */
export function serverMove(earlier: readonly LoggedRequest[], request: SyncRequest): Move {
  const before = earlier.at(-1);
  const applied = before ? answersApplied(before, request) : 0;
  if (!before || applied === 0) return 0;
  if (applied > 1) return 'unknown';

  // An answer may be lost or may wait in the queue, so that of any request with this token may be the one.
  const sameToken = earlier.slice(earlier.findLastIndex(({ token }) => token !== before.token) + 1);
  const answered = sameToken.filter(({ isServerDue }) => isServerDue).map(({ serverS }) => serverS);
  if (answered.length > 0) return chooseMove(answered, earlier, request);

  // Either the server has a lower threshold than its default, or it answered a request that never reached us.
  const pausesMs = intervalsOf(earlier).map(({ from, to }) => to.atMs - from.atMs);
  const isNext = pausesMs.length > 0 && request.atMs - before.atMs < MISSED_SHARE * Math.min(...pausesMs);
  return isNext && before.serverS !== 0 ? chooseMove([before.serverS], earlier, request) : 'unknown';
}
