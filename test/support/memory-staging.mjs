// The staging repository's queries, over a profile's row in a `MemoryFleet`.
import { groupBy } from '#calibration';
import { stagingTimes } from '#control';

const isAfter = (limitMs, ...timesMs) =>
  limitMs === undefined || timesMs.some((atMs) => (atMs ?? -Infinity) > limitMs);
const reached = ({ members, rollout }) => members.filter(({ state }) => state.rolloutId === rollout.id);
const staged = (owner) => reached(owner).filter(({ state }) => state.wave !== null);
const updatesOf = (row, { rollout }) => row.updates.filter(({ rolloutId }) => rolloutId === rollout.id);
const appliedOf = (row, owner) => updatesOf(row, owner).filter(({ state }) => state === 'applied');

export const isWaiting = ({ state }) => state.canaryMerit !== null;

function isIn(kind, { state }, { profile }) {
  const { heardAfterMs } = stagingTimes(profile);
  return kind === 'any' || isAfter(heardAfterMs, kind === 'read' ? state.clockReadAtMs : state.newestAtMs);
}

function hasLapsed({ state }, { profile }) {
  const { heardAfterMs, joinedAfterMs } = stagingTimes(profile);
  const isExpected =
    isAfter(heardAfterMs, state.newestAtMs, state.joinedAtMs) && isAfter(joinedAfterMs, state.joinedAtMs);
  return state.outcome === null && !isExpected;
}

function outcomesOf(rows) {
  const count = (...outcomes) => rows.filter(({ state }) => outcomes.includes(state.outcome)).length;
  return {
    devices: rows.length,
    verified: count('verified'),
    ineffective: count('ineffective'),
    undelivered: count('failed', 'timed-out'),
  };
}

export const totalsOf = (owner) => outcomesOf(reached(owner));

export function countWaves(owner) {
  const { watchMs } = stagingTimes(owner.profile);
  const isWatched = (row) =>
    appliedOf(row, owner).some(
      ({ latestAtMs }) => latestAtMs <= (row.state.clockReadAtMs ?? -Infinity) - watchMs,
    );
  const isDelivered = (row) => appliedOf(row, owner).length > 0;
  const waves = [...groupBy(staged(owner), ({ state }) => state.wave)].map(([wave, rows]) => {
    const lapsed = rows.filter((row) => hasLapsed(row, owner));
    const inconclusive = lapsed.filter(isWatched).length;
    const unmeasured = lapsed.filter(isDelivered).length - inconclusive;
    const pending = rows.filter(({ state }) => state.outcome === null).length - lapsed.length;
    return { wave, ...outcomesOf(rows), inconclusive, unmeasured, pending };
  });
  return {
    waves,
    devices: owner.members.length,
    delivered: staged(owner).filter(isDelivered).length,
    anyReadWaiting: owner.members.some((row) => isWaiting(row) && isIn('read', row, owner)),
  };
}

export function dismissUnserved(owner) {
  const isServed = ({ pulledAtMs, state }) => pulledAtMs !== null || state === 'awaiting-approval';
  const rows = staged(owner).filter((row) => hasLapsed(row, owner) && !updatesOf(row, owner).some(isServed));
  for (const { state } of rows) Object.assign(state, { rolloutId: null, wave: null, joinedAtMs: null });
  return rows;
}

export function admit(owner, { places, from }) {
  const { members, rollout, profile } = owner;
  const waiting = members.filter(isWaiting).sort((a, b) => b.state.canaryMerit - a.state.canaryMerit);
  const inTurn = new Set(from.flatMap((kind) => waiting.filter((row) => isIn(kind, row, owner))));
  const rows = [...inTurn].slice(0, Math.max(0, places));
  const place = { rolloutId: rollout.id, wave: rollout.wave, joinedAtMs: profile.newestAtMs };
  for (const { state } of rows) Object.assign(state, { ...place, canaryMerit: null, outcome: null });
  return rows;
}
