// The staging repository's queries, over a profile's row in a `MemoryFleet`.
import { groupBy } from '#calibration';
import { CONTROLLER, stagingTimes, STANDINGS } from '#control';

const isAfter = (limitMs, ...timesMs) =>
  limitMs === undefined || timesMs.some((atMs) => (atMs ?? -Infinity) > limitMs);
const reached = ({ members, rollout }) => members.filter(({ state }) => state.rolloutId === rollout.id);
const staged = (owner) => reached(owner).filter(({ state }) => state.wave !== null);
const updatesOf = (row, { rollout }) => row.updates.filter(({ rolloutId }) => rolloutId === rollout.id);
const appliedOf = (row, owner) => updatesOf(row, owner).filter(({ state }) => state === 'applied');

const isServed = (row, owner) =>
  updatesOf(row, owner).some(({ pulledAtMs, kind }) => pulledAtMs !== null || kind === 'restore');

export const isWaiting = ({ state }) => state.canaryMerit !== null && state.wave === null;

function standingOf({ state }, { profile }) {
  const isRecent = (atMs) => atMs !== null && isAfter(stagingTimes(profile).heardAfterMs, atMs);
  return isRecent(state.clockReadAtMs) ? 'read' : isRecent(state.newestAtMs) ? 'heard' : 'silent';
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

function candidateOf(row, owner) {
  const { deviceId: id, canaryMerit: meritPpm, newestAtMs, joinedAtMs } = row.state;
  return {
    id,
    standing: standingOf(row, owner),
    meritPpm,
    heardAgain: newestAtMs > (joinedAtMs ?? Infinity),
  };
}

const bestFirst = (a, b) =>
  (a.meritPpm === null) - (b.meritPpm === null) ||
  STANDINGS.indexOf(a.standing) - STANDINGS.indexOf(b.standing) ||
  b.meritPpm - a.meritPpm;

/** `pending` are the rows, of any profile, that are pending a refit. */
export function stagingOf(owner, pending) {
  const { members, rollout, profile } = owner;
  const { candidates, backlogShare } = CONTROLLER.rollout;
  const { watchMs } = stagingTimes(profile);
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
  const ranked = (rows, order) =>
    rows
      .map((row) => candidateOf(row, owner))
      .sort(order)
      .slice(0, candidates);
  const lapsed = staged(owner).filter((row) => hasLapsed(row, owner));
  const unpulled = staged(owner).filter((row) => row.state.outcome === null && !isServed(row, owner));
  const backlog = pending.filter((row) => row.owner === owner && row.state.rolloutId !== rollout.id);
  return {
    waves,
    devices: members.length,
    delivered: staged(owner).filter(isDelivered).length,
    unread: lapsed.filter(
      (row) => standingOf(row, owner) !== 'read' && isServed(row, owner) && !isWatched(row),
    ).length,
    unserved: lapsed.filter((row) => !isServed(row, owner)).length,
    inconclusiveMeritPpm: Math.max(0, ...lapsed.filter(isWatched).map(({ state }) => state.canaryMerit)),
    waiting: ranked(members.filter(isWaiting), bestFirst),
    unpulled: ranked(unpulled, (a, b) => bestFirst(b, a)),
    hasBacklog: backlog.length > backlogShare * members.length,
  };
}

function change({ members }, ids, fields) {
  const rows = members.filter(({ device }) => ids.includes(device.id));
  for (const { state } of rows) Object.assign(state, fields);
  return rows;
}

export const dismiss = (owner, ids) =>
  change(owner, ids, { rolloutId: null, wave: null, joinedAtMs: null, canaryMerit: null });

export function admit(owner, ids) {
  const { rollout, profile } = owner;
  return change(owner, ids, {
    rolloutId: rollout.id,
    wave: rollout.wave,
    joinedAtMs: profile.newestAtMs,
    outcome: null,
  });
}
