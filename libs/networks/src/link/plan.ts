// Which downlinks a device gets after it has been heard. Nothing here does I/O.
import { DAY_MS } from '#calibration';
import { createHash } from 'node:crypto';
import { writeSyncAnswer } from '../lorawan/clock-sync.js';
import type { Downlink, Network } from '../network.js';
import { CLOCK_SYNC_PORT, type IntegrationSettings } from '../settings.js';
import { isSetByOthers, type LinkMemory, type OwnAnswer } from './memory.js';

/** A device's due update. */
export interface Offer {
  id: string;
  version: number;
  failedAttempts: number;
  shiftMs: number;
  isOnlyShift: boolean;
  hasShiftWindow: boolean;
  /** Its frames or its JSON, or why it has none. */
  payloads: Uint8Array[] | Error;
}

export interface Situation {
  settings: IntegrationSettings;
  carries: Network['carries'];
  memory: LinkMemory;
  /** How often the device has been heard. */
  heard: number;
  offer?: Offer;
  /** What is in its queue, where the network tells. */
  waiting?: readonly Downlink[];
}

export interface Plan {
  downlinks: Downlink[];
  /** What the downlinks are, or would be. */
  sends: string[];
  /** Why the update or the answer stays back. */
  held?: string;
  /** The update goes out, so it is in doubt from now on. */
  pulls: boolean;
  /** To store before the network is called, since a call that fails may have worked. */
  before: Pick<LinkMemory, 'answer' | 'queued'>;
  /** To store after the network has taken them. */
  after: Pick<LinkMemory, 'answer' | 'queued' | 'spent'>;
}

/** One uplink passes before a queue is read, and one more before the device can report what it got. */
const ROUND_TRIP_UPLINKS = 2;

export function markOf({ port, bytes }: Downlink): string {
  return createHash('sha256').update(`${port}:`).update(bytes).digest('base64url').slice(0, 12);
}

const goesByAnswer = ({ settings, memory }: Situation) =>
  settings.clockSync === 'trimtab' && memory.requests !== undefined && !memory.takesUpdates;

function obstacleTo(offer: Offer, situation: Situation): string | undefined {
  if (offer.shiftMs !== 0 && isSetByOthers(situation.memory, situation.settings))
    return "has a shift, and the network server sets this clock by TS003. Set the profile's rtc.maxShiftMs to 0, or let Trimtab alone answer";
  if (offer.hasShiftWindow && situation.carries === 'frames')
    return "must arrive within a billing interval's window, which a network's queue cannot promise";
  if (!goesByAnswer(situation))
    return offer.payloads instanceof Error ? `cannot be framed: ${offer.payloads.message}` : undefined;
  if (!offer.isOnlyShift)
    return 'is more than a shift, which is all that TS003 can carry. Give such devices a profile with the part none';
  if (offer.shiftMs % 1000 !== 0 || Math.abs(offer.shiftMs / 1000) >= 2 ** 31)
    return "has a shift that TS003 cannot carry. Set the profile's rtc.shiftStepMs to 1000";
  return undefined;
}

/** The answer to the newest request. A token never gets a second shift, nor a shift after a zero. */
function answerTo({ settings, memory, heard }: Situation, shift: Offer | undefined) {
  const request = memory.requests?.at(-1);
  const { answer } = memory;
  if (!memory.awaitsAnswer || !request) return undefined;
  if (!answer) {
    const { token } = request;
    const forwardS = (shift?.shiftMs ?? 0) / 1000;
    if (shift) return { forwardS, answer: { token, shift: { update: shift.id, forwardS } } };
    return request.needsAnswer && !isSetByOthers(memory, settings)
      ? { forwardS, answer: { token, hasZero: true } }
      : undefined;
  }
  if (heard < (answer.heard ?? -Infinity) + ROUND_TRIP_UPLINKS) return undefined;
  // A zero uses the token up, which ends the doubt about a shift that was withdrawn.
  const stands = answer.shift !== undefined && answer.shift.update === shift?.id && !answer.hasZero;
  return stands
    ? { forwardS: answer.shift!.forwardS, answer }
    : { forwardS: 0, answer: { ...answer, hasZero: true } satisfies OwnAnswer };
}

/** The first of the update's downlinks that is still to be queued; their number if none is. */
function firstOwed(offer: Offer, total: number, { memory: { queued }, heard, waiting = [] }: Situation) {
  if (queued?.update !== offer.id || queued.attempt !== offer.failedAttempts) return 0;
  if (queued.count < total) return queued.count;
  const isWaiting = waiting.some((downlink) => queued.marks.includes(markOf(downlink)));
  return heard >= queued.lostAt && !isWaiting ? 0 : total;
}

export function planDownlinks(situation: Situation): Plan {
  const { settings, carries, memory, heard, waiting = [] } = situation;
  const nowMs = memory.newestMs ?? 0;
  const spent = (memory.spent ?? []).filter(([atMs]) => atMs > nowMs - DAY_MS);
  let room = settings.downlinksPerDay - spent.reduce((sum, [, count]) => sum + count, 0);
  const plan: Plan = { downlinks: [], sends: [], pulls: false, before: {}, after: {} };
  const waitForBudget = (what: string) =>
    (plan.held = `${what} waits, as the ${settings.downlinksPerDay} downlinks of the last 24 hours are used up`);

  const obstacle = situation.offer && obstacleTo(situation.offer, situation);
  if (obstacle) plan.held = `Version ${situation.offer!.version} ${obstacle}`;
  const offer = obstacle ? undefined : situation.offer;

  /** Takes from the budget. What a failed call has queued all the same is not queued twice. */
  const add = (offer: Offer | undefined, downlinks: Downlink[], count: number) => {
    const marks = downlinks.map(markOf);
    const there = new Set(waiting.map(markOf));
    plan.downlinks.push(...downlinks.filter((_, i) => !there.has(marks[i]!)));
    room -= downlinks.length;
    spent.push([nowMs, downlinks.length]);
    plan.after.spent = spent;
    if (!offer) return;
    const earlier = memory.queued?.update === offer.id ? memory.queued.marks : [];
    const queued = {
      update: offer.id,
      attempt: offer.failedAttempts,
      marks: [...new Set([...earlier, ...marks])],
    };
    const lostAt = heard + (carries === 'json' ? 1 : count + ROUND_TRIP_UPLINKS);
    plan.pulls = true;
    plan.before.queued = { ...queued, count: count - downlinks.length, lostAt: 0 };
    plan.after.queued = { ...queued, count, lostAt };
  };

  const shift = goesByAnswer(situation) ? offer : undefined;
  const reply = answerTo(situation, shift);
  if (reply && room <= 0) waitForBudget('The TS003 answer');
  else if (reply) {
    const { forwardS, answer } = reply;
    add(
      forwardS === 0 ? undefined : shift,
      [{ port: CLOCK_SYNC_PORT, bytes: writeSyncAnswer(answer.token, forwardS) }],
      1,
    );
    plan.before.answer = answer;
    plan.after.answer = { ...answer, heard };
    plan.sends.push(
      `a TS003 answer of ${forwardS} s${forwardS === 0 ? '' : ` for version ${shift!.version}`}`,
    );
  }

  if (!offer || shift || offer.payloads instanceof Error) return plan;
  const total = offer.payloads.length;
  const first = firstOwed(offer, total, situation);
  const end = Math.min(total, first + Math.max(0, room));
  if (end > first) {
    const downlinks = offer.payloads.slice(first, end).map((bytes) => ({ port: settings.port, bytes }));
    add(offer, downlinks, end);
    const part = total === 1 ? '' : `frames ${first + 1} to ${end} of the ${total} of `;
    plan.sends.push(`${part}version ${offer.version}`);
  } else if (first < total) waitForBudget(`Version ${offer.version}`);
  return plan;
}

/** `memory` may have moved on during the call: an answer that has been settled meanwhile stays so. */
export function afterSending(memory: LinkMemory, { after: { answer, ...rest } }: Plan): LinkMemory {
  const isOpen = answer !== undefined && memory.answer?.token === answer.token;
  return { ...memory, ...rest, ...(isOpen && { answer: { ...memory.answer, ...answer } }) };
}
