import { expiredUpdates } from './expiry.js';

const STATE = {
  prunedBeforeMs: 100,
  lastVersion: 12,
  forgivenVersion: 0,
  restoreVersion: null,
  rolloutId: null,
  lapse: null,
};
const trim = (value) => ({ config: { rtc: { writes: [{ value }] } } });
const UNPULLED = { state: 'replaced', pulledAtMs: null, earliestAtMs: null, latestAtMs: null, verdict: null };

/** Twelve verified updates of one trim, version n applied at time n, but for `changes`. */
function history(changes = {}) {
  return Array.from({ length: 12 }, (_, i) => ({
    version: i + 1,
    kind: 'plan',
    state: 'applied',
    verdict: 'verified',
    rolloutId: 'now',
    inDoubt: false,
    ...trim(1),
    pulledAtMs: i + 1,
    earliestAtMs: i + 1,
    latestAtMs: i + 1,
    failedAtMs: null,
    ...changes[i + 1],
  }));
}

/** A refit loads two versions before the one in force. */
const expired = (updates, state = {}, beforeMs = 100) =>
  expiredUpdates(updates, { ...STATE, ...state }, beforeMs, 2).map(({ version }) => version);
const kept = (changes, state?) => {
  const gone = expired(history(changes), state);
  return history().flatMap(({ version }) => (gone.includes(version) ? [] : version));
};

test('what a refit loads stays, with the newest good update before that', () => {
  expect(kept({})).toEqual([9, 10, 11, 12]);
});

test('an update stays while a sample after it is kept, or while it is younger than the retention', () => {
  expect(expired(history(), { prunedBeforeMs: 7 })).toEqual([1, 2]);
  expect(expired(history(), {}, 7)).toEqual([1, 2]);
  expect(expired(history(), { prunedBeforeMs: null })).toEqual([]);
});

test('an update that nobody pulled expires whatever samples are kept, unless it is open or the newest', () => {
  const updates = history({ 3: UNPULLED, 11: { ...UNPULLED, state: 'awaiting-approval' }, 12: UNPULLED });
  expect(expired(updates, { prunedBeforeMs: null })).toEqual([3]);
});

test.each([
  ['is in doubt', { 2: { state: 'timed-out', inDoubt: true, latestAtMs: null } }],
  ['may have taken effect among the samples that are kept', { 2: { state: 'replaced', latestAtMs: 100 } }],
  ['is to be restored', {}, { restoreVersion: 2 }],
  ['was lost by the device', {}, { lapse: { version: 2 } }],
  ['holds the device', { 2: { verdict: 'ineffective' } }],
  ['has the last other state to roll back to', { 1: trim(3), 2: trim(2) }],
  ['is the last of an earlier rollout', { 1: { rolloutId: 'then' }, 2: { rolloutId: 'then' } }],
  ['is the first of its rollout', { 1: { state: 'mismatched' } }, { rolloutId: 'now' }],
  [
    'is the last verified one',
    Object.fromEntries([3, 4, 5, 6, 7, 8, 9].map((version) => [version, { verdict: null }])),
  ],
])('an old update stays if it %s', (_, changes, state = {}) => {
  expect(kept(changes, state)).toEqual([2, 9, 10, 11, 12]);
});

test('an ineffective update expires once it is forgiven', () => {
  expect(kept({ 2: { verdict: 'ineffective' } }, { forgivenVersion: 2 })).toEqual([9, 10, 11, 12]);
});

test('failures since the last applied update stay', () => {
  const failed = { state: 'failed', earliestAtMs: null, latestAtMs: null, failedAtMs: 9, verdict: null };
  expect(kept({ 2: failed, 9: failed, 10: failed, 11: failed, 12: failed })).toEqual([
    5, 6, 7, 8, 9, 10, 11, 12,
  ]);
});

test('no part of a history makes an update expire that the whole keeps', () => {
  const all = history({
    1: trim(2),
    2: { rolloutId: 'then' },
    4: trim(3),
    7: UNPULLED,
    8: { verdict: null },
  });
  const state = { rolloutId: 'now' };
  const found = new Set();
  for (let chosen = 0; chosen < 2 ** all.length; chosen++)
    for (const version of expired(
      all.filter((_, i) => chosen & (1 << i)),
      state,
    ))
      found.add(version);
  expect(found).toEqual(new Set(expired(all, state)));
});
