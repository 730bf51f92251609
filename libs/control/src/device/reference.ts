// Movement that a group shares is not crystal: it is the gateway's time, or the grid's.
import type { ClockStep } from '#calibration';
import type { Finding } from '#devices';
import type { Moves } from '../clock/moves.js';
import type { Reference } from '../clock/situation.js';
import type { DeviceRecord } from '../record.js';
import type { DeviceState, Move } from '../state.js';
import { CONTROLLER } from '../tuning.js';

export type Peer = Pick<DeviceState, 'deviceId' | 'newestAtMs' | 'moves'>;

const {
  together,
  alike,
  standingShare,
  farMs,
  showsAfterMs,
  awaitedPeers,
  patienceMs,
  settlesMs,
  wander,
  keptMoves,
} = CONTROLLER.reference;

/** Devices with the same key share a time reference: those of a group, or else a profile's ungrouped ones. */
export const referenceOf = ({ device, profile }: DeviceRecord) => device.groupName ?? profile.id;

const isOpen = ({ shared, accepted }: Move) => !shared && !accepted;
const sumMs = (moves: readonly Move[]) => moves.reduce((sum, { stepMs }) => sum + stepMs, 0);
const overlaps = (a: ClockStep, b: ClockStep) =>
  a.fromMs < b.toMs && b.fromMs < a.toMs && a.stepMs * b.stepMs > 0;

/** Whether the device has a move or a change of rate that its group may yet explain. Few have, so only they need their peers. */
export const needsPeers = ({ moves, summary }: DeviceState): boolean =>
  (moves?.some(isOpen) ?? false) || summary?.suspect === true;

const largestMs = (moves: readonly Move[]) => Math.max(...moves.map(({ stepMs }) => Math.abs(stepMs)));

/** The shared moves that were gradual, and those that follow one directly, as when a gateway is put right. */
export function driftsOf(moves: readonly Move[]): Move[] {
  return moves.filter(
    ({ shared, gradual, fromMs }, i) =>
      shared && (gradual ?? (moves[i - 1]?.gradual && moves[i - 1]!.toMs === fromMs)),
  );
}

/** Joins the parts of one drift, which come to light one contact after another. */
function joined(moves: readonly Move[]): Move[] {
  const result: Move[] = [];
  for (const move of moves) {
    const last = result.at(-1);
    const goesOn =
      last?.shared &&
      move.shared &&
      last.accepted === move.accepted &&
      last.toMs === move.fromMs &&
      last.stepMs * move.stepMs > 0;
    if (goesOn)
      result[result.length - 1] = {
        ...last,
        toMs: move.toMs,
        stepMs: last.stepMs + move.stepMs,
        gradual: true,
      };
    else result.push(move);
  }
  return result;
}

/** The moves that the fit shows from `fromMs` on, with what was known of them, and the shared ones that it no longer shows. */
export function followMoves(stored: readonly Move[], { found, settings, fromMs }: Moves): Move[] {
  // A reference that is put right looks like a setting, and must be counted against its earlier move.
  const returns = settings.filter((step) =>
    stored.some(({ shared, toMs, stepMs }) => shared && toMs <= step.fromMs && stepMs * step.stepMs < 0),
  );
  const older = stored.filter((move) => move.fromMs < fromMs && !isOpen(move));
  const past = older.filter(({ toMs }) => toMs < fromMs - wander.withinMs);
  const isOver = Math.abs(sumMs(past.filter(({ accepted }) => !accepted))) <= standingShare * largestMs(past);
  // A shared drift is left out of the fit, which therefore does not find it again.
  const drifts = driftsOf(stored);
  const kept = stored.filter(
    (move) => (older.includes(move) || drifts.includes(move)) && !(isOver && past.includes(move)),
  );
  const fresh = [...found, ...returns]
    .filter((move) => !kept.some((old) => overlaps(old, move)))
    .map((move) => {
      const { shared, accepted } = stored.find((old) => overlaps(old, move)) ?? {};
      return { ...move, ...(shared && { shared }), ...(accepted && { accepted }) };
    });
  return joined([...kept, ...fresh].sort((a, b) => a.fromMs - b.fromMs)).slice(-keptMoves);
}

function isSameEvent(move: Move, other: Move): boolean {
  if (!overlaps(move, other)) return false;
  const isNear = (ratio: number) => ratio > 1 / alike.ratio && ratio < alike.ratio;
  const ratio = other.stepMs / move.stepMs;
  // Clocks that are read at different hours see different parts of a gradual move.
  if (move.gradual ?? other.gradual)
    return isNear(ratio) || isNear((ratio * (move.toMs - move.fromMs)) / (other.toMs - other.fromMs));
  return (
    isNear(ratio) &&
    Math.abs(other.stepMs - move.stepMs) < Math.max(alike.ms, alike.share * Math.abs(move.stepMs))
  );
}

/** The time in which a device could not tell a drifting reference from a write of ours that had not been verified. */
interface Unseen {
  fromMs: number;
  toMs: number;
}

/** Such a device takes on a drift that most of its group has shown, in place of whatever it made of that time. */
function withGroupDrift(
  moves: readonly Move[],
  peers: readonly Peer[],
  { fromMs, toMs }: Unseen,
): Move[] | null {
  const drifts = peers
    .flatMap(
      ({ moves }) =>
        moves?.find(
          (move) =>
            move.gradual && !move.accepted && move.fromMs < toMs && move.toMs > toMs && move.fromMs > fromMs,
        ) ?? [],
    )
    .sort((a, b) => a.stepMs - b.stepMs);
  const drift = drifts[drifts.length >> 1];
  const sharing = drifts.filter((other) => isSameEvent(drift!, other)).length;
  const isKnown = moves.some(
    (move) => drift && move.shared && move.gradual && overlaps(move, drift) && move.fromMs < toMs,
  );
  if (sharing < together.least || sharing <= peers.length / 2 || isKnown)
    return moves.length > 0 ? [...moves] : null;
  const others = moves.filter((move) => move.toMs <= drift!.fromMs || move.fromMs >= drift!.toMs);
  return [...others, { ...drift!, shared: true }].sort((a, b) => a.fromMs - b.fromMs);
}

/**
 * Marks the device's moves that its group shares, and gives the ids of the peers that share those, and the moves on which
 * too few have reported yet. `peers` include the device itself.
 */
export function compareWithPeers({ device, state }: DeviceRecord, peers: readonly Peer[], unseen: Unseen) {
  const nowMs = state.newestAtMs!;
  const heardSince = (atMs: number) => peers.filter(({ newestAtMs }) => (newestAtMs ?? -Infinity) >= atMs);
  const [sharingIds, unclear]: [number[], Move[]] = [[], []];
  const moves = state.moves?.map((move) => {
    if (!isOpen(move)) return move;
    const moved = peers.filter(({ moves }) => moves?.some((other) => isSameEvent(move, other)));
    const informed = new Set([...moved, ...heardSince(Math.min(nowMs, move.toMs + showsAfterMs))]).size;
    if (moved.length >= together.least && moved.length >= informed / together.oneIn) {
      sharingIds.push(...moved.map(({ deviceId }) => deviceId));
      return { ...move, shared: true };
    }
    const reporting = heardSince(move.fromMs - patienceMs).length;
    const awaited =
      device.groupName !== null &&
      reporting >= together.least &&
      informed < Math.min(reporting, awaitedPeers);
    if (awaited && nowMs < move.toMs + patienceMs) unclear.push(move);
    return move;
  });
  const heard = heardSince(nowMs - settlesMs);
  const moving = heard.filter(({ moves }) =>
    moves?.some(({ gradual, accepted, toMs }) => gradual && !accepted && toMs > nowMs - settlesMs),
  );
  const groupMoves = moving.length >= together.least && moving.length > heard.length / 2;
  return { moves: withGroupDrift(moves ?? [], heard, unseen), sharingIds, unclear, groupMoves };
}

/** A later move that takes a shared one back ends it, and so does anybody's setting of the clock. */
function foreignMsOf({ moves, summary }: DeviceState): number {
  const { lastSetMs = -Infinity, offsetMs = 0 } = summary ?? {};
  const since = (moves ?? []).filter(({ toMs }) => toMs > lastSetMs);
  const shared = since.filter((move) => move.shared && !move.accepted);
  if (shared.length === 0) return 0;
  const leastMs = standingShare * largestMs(shared);
  const foreignMs = sumMs(shared);
  const showingMs = Math.sign(foreignMs) * sumMs(since.slice(since.indexOf(shared[0]!)));
  // A clock that reads about right is never moved far from its reference.
  const isGone = Math.abs(foreignMs) > farMs && offsetMs / foreignMs < standingShare;
  return !isGone && Math.min(Math.abs(foreignMs), showingMs) > leastMs ? foreignMs : 0;
}

export function referenceNow(
  state: DeviceState,
  { unclear, groupMoves }: { unclear: readonly Move[]; groupMoves: boolean } = {
    unclear: [],
    groupMoves: false,
  },
): Reference {
  const { moves, newestAtMs } = state;
  const suspect = [...(moves ?? []).filter((move) => move.shared && !move.accepted), ...unclear];
  const since = (agoMs: number) => suspect.filter(({ toMs }) => toMs > newestAtMs! - agoMs);
  return {
    foreignMs: foreignMsOf(state),
    unclear: unclear.length > 0,
    // One step leaves the rate as it was.
    moving: groupMoves || since(patienceMs).length > 1 || since(settlesMs).some(({ gradual }) => gradual),
  };
}

export function referenceFinding({ foreignMs, moving, unclear }: Reference): Finding | undefined {
  if (moving && !unclear) {
    const message =
      'Its rate has changed together with others of its group, so the time reference is suspect. It gets no trim or shift meanwhile.';
    return { type: 'reference-step', message };
  }
  if (foreignMs === 0) return undefined;
  return {
    type: 'reference-step',
    message:
      `Its offset moved by ${(foreignMs / 1000).toFixed(1)} s together with others of its group, so the time reference is ` +
      'suspect and the clock is not moved for that. Clear this alert if the clock did move.',
  };
}

/** Whether the group keeps moving to and fro, as the grid's time does. A gateway drifts one way, or drifts and is put right. */
export function wanders({ moves, newestAtMs }: DeviceState): boolean {
  const shared = (moves ?? []).filter(({ shared, toMs }) => shared && toMs > newestAtMs! - wander.withinMs);
  const gradual = shared.filter((move) => move.gradual);
  const turns = gradual.filter((move, i) => i > 0 && move.stepMs * gradual[i - 1]!.stepMs < 0).length;
  const movingMs = gradual.reduce((sum, { fromMs, toMs }) => sum + toMs - fromMs, 0);
  return turns >= wander.turns || (turns > 0 && movingMs >= wander.movingMs);
}
