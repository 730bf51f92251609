// A device's TS003 requests, in whatever order they arrive, as samples and as acks of Trimtab's own answers.
import { InputError } from '#calibration';
import type { TimedReadings } from '#devices';
import {
  answersApplied,
  chooseMove,
  missMs,
  serverMove,
  type LoggedRequest,
} from '../lorawan/clock-sync-steps.js';
import type { SyncRequest } from '../lorawan/clock-sync.js';
import type { LinkMemory, OwnAnswer } from './memory.js';

/** A request can be put in its place among this many. */
const KEPT_REQUESTS = 64;

export interface TakenRequest {
  memory: LinkMemory;
  sample: TimedReadings;
  /** Later samples whose moves this request has changed. They overwrite what is stored. */
  mended: TimedReadings[];
  ack?: { update: string; status: 'applied' | 'failed'; atMs: number; reason?: string };
}

const reported = ({ move, isOurs }: LoggedRequest) => (isOurs && move !== 'unknown' ? 0 : move);

/** With `was`, it also takes back what an earlier sample of this request said. */
function sampleOf(request: LoggedRequest, was: LoggedRequest['move'] = 0): TimedReadings {
  const { atMs, offsetMs } = request;
  const move = reported(request);
  const undone = was === 'unknown' ? { clockReset: false } : was === 0 ? {} : { stepMs: 0 };
  const said = move === 'unknown' ? { clockReset: true } : move === 0 ? {} : { stepMs: 1000 * move };
  return { atMs, offsetMs, ...undone, ...said };
}

/** What became of our answer, once the token has moved on or cannot be relied on. */
function settle(answer: OwnAnswer, earlier: readonly LoggedRequest[], request: SyncRequest) {
  const { shift, hasZero, hasJoined } = answer;
  const isByToken = answersApplied(answer, request) === 1 && !hasJoined;
  const candidatesS = [...(shift ? [shift.forwardS] : []), ...(hasZero || !isByToken ? [0] : [])];
  const move = chooseMove(candidatesS, earlier, request);
  if (!shift) return { move };
  // Where the readings cannot tell, the sample says so, and the next shift is planned from its offset alone.
  const isNearer = missMs(shift.forwardS, earlier, request) < missMs(0, earlier, request);
  const isApplied = move === 'unknown' ? isNearer : move === shift.forwardS;
  const outcome = isApplied
    ? ({ status: 'applied' } as const)
    : ({ status: 'failed', reason: 'The next TS003 request did not show the shift' } as const);
  return { move, ack: { update: shift.update, atMs: request.atMs - 1, ...outcome } };
}

function isAnsweredByOthers({ requests, isAnsweredByOthers = false }: LinkMemory, request: SyncRequest) {
  const before = requests?.at(-1);
  const applied = before ? answersApplied(before, request) : 0;
  return applied === 1 || (isAnsweredByOthers && !(applied === 0 && before?.isServerDue));
}

function takeNewest(memory: LinkMemory, request: SyncRequest, weAnswer: boolean): TakenRequest {
  const { requests: earlier = [], answer } = memory;
  const isSettled = answer !== undefined && (answer.token !== request.token || answer.hasJoined === true);
  const { move, ack } = isSettled
    ? settle(answer, earlier, request)
    : { move: serverMove(earlier, request), ack: undefined };
  const logged: LoggedRequest = { ...request, move, ...(isSettled && { isOurs: true }) };
  return {
    memory: {
      ...memory,
      requests: [...earlier, logged].slice(-KEPT_REQUESTS),
      answer: isSettled ? undefined : answer,
      awaitsAnswer: weAnswer || undefined,
      isAnsweredByOthers: !isSettled && isAnsweredByOthers(memory, request),
    },
    sample: sampleOf(logged),
    mended: [],
    ack,
  };
}

function takeLate(memory: LinkMemory, request: SyncRequest, index: number): TakenRequest {
  const known = memory.requests!;
  const next = known[index]!;
  // Either reading would be taken for one from before a move that it followed.
  if (index === 0 && known.length === KEPT_REQUESTS)
    throw new InputError('request', `is older than the last ${KEPT_REQUESTS}, so its steps cannot be told`);
  if (next.isOurs && next.token === request.token)
    throw new InputError('request', 'came after a later one, which has already dated the shift before it');

  const requests = known.slice(0, index);
  const mended: TimedReadings[] = [];
  const logged = { ...request, move: serverMove(requests, request) };
  requests.push(logged);
  for (const later of known.slice(index)) {
    const now = later.isOurs ? later : { ...later, move: serverMove(requests, later) };
    if (now.move !== later.move) mended.push(sampleOf(now, later.move));
    requests.push(now);
  }
  return {
    memory: { ...memory, requests: requests.slice(-KEPT_REQUESTS) },
    sample: sampleOf(logged),
    mended,
  };
}

/** Throws an `InputError` for a request that has come too late to be used. */
export function takeRequest(memory: LinkMemory, request: SyncRequest, weAnswer: boolean): TakenRequest {
  const { requests = [] } = memory;
  const index = requests.findIndex(({ atMs }) => atMs >= request.atMs);
  if (index < 0) return takeNewest(memory, request, weAnswer);
  if (requests[index]!.atMs === request.atMs)
    return { memory, sample: sampleOf(requests[index]!), mended: [] };
  return takeLate(memory, request, index);
}
