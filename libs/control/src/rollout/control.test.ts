import { policySchema } from '#devices';
import { commandRollout, newRollout } from './commands.js';
import { controlRollout } from './control.js';

const NONE = { verified: 0, ineffective: 0, undelivered: 0, inconclusive: 0, unmeasured: 0, pending: 0 };
const profileWith = (policy = {}) => ({ newestAtMs: 77, settings: { policy: policySchema.parse(policy) } });
const typesOf = ({ findings }) => findings.map(({ type }) => type);

/** A rollout through 200 devices, so with 10 places for canaries. `counts` are of those that it has reached. */
function outcomeWith(counts, { policy = {}, rollout = {}, staging = {}, ...more } = {}) {
  const devices = Object.values(counts).reduce((sum, count) => sum + count, 0);
  const totals = { ...NONE, devices, ...counts };
  return controlRollout({
    profile: profileWith(policy),
    rollout: Object.freeze({ ...newRollout('R'), ...rollout }),
    alerts: [],
    overdueIds: [],
    failures: totals.ineffective + totals.undelivered,
    totals,
    staging: { devices: 200, waves: [totals], delivered: 0, anyReadWaiting: true, ...staging },
    ...more,
  });
}

test.each([
  [{}, 1, 10],
  [{ verified: 5, pending: 5 }, 1, 0],
  [{ verified: 6, pending: 4 }, 2, 40],
  [{ verified: 3, inconclusive: 3 }, 2, 44],
  [{ verified: 1, unmeasured: 5 }, 1, 9],
])('with %j it is in wave %i, with %i places free', (counts, wave, places) => {
  expect(outcomeWith(counts)).toMatchObject({ rollout: { wave }, admit: { places }, release: false });
});

test('unread clocks pass once a read one has, and no read one waits', () => {
  expect(
    outcomeWith({ verified: 1, unmeasured: 5 }, { staging: { anyReadWaiting: false } }).rollout.wave,
  ).toBe(2);
});

test('the last wave releases every waiting device, and each widening is audited', () => {
  const { admit, release, audit } = outcomeWith({ verified: 26 });
  expect([admit, release, audit.map(({ action }) => action)]).toEqual([
    undefined,
    true,
    ['rollout.widened', 'rollout.widened'],
  ]);
});

test('canaries that nobody reads stall the rollout, and only read clocks may join them', () => {
  const stalled = outcomeWith({ unmeasured: 10 });
  expect([typesOf(stalled), stalled.admit.from]).toEqual([['rollout-stalled'], ['read']]);
  expect(typesOf(outcomeWith({ unmeasured: 10, verified: 1 }, { alerts: stalled.findings }))).toEqual([]);
});

test('delivery is proven by more than half of the canaries', () => {
  const proven = (delivered) => outcomeWith({ pending: 10 }, { staging: { delivered } });
  expect(proven(5)).toMatchObject({ rollout: { deliveryProven: false }, release: false });
  expect(proven(6)).toMatchObject({ rollout: { deliveryProven: true }, release: true });
});

test.each([
  [{ undelivered: 1, pending: 1 }, {}, 'running'],
  [{ undelivered: 2, pending: 8 }, {}, 'stopped'],
  [{ undelivered: 2, pending: 9 }, {}, 'running'],
  [{ ineffective: 1, pending: 1 }, {}, 'stopped'],
  [{ ineffective: 1, verified: 1 }, {}, 'running'],
  [{ ineffective: 9 }, { policy: { canaryPct: 0 } }, 'running'],
  [{ undelivered: 3 }, { rollout: { forgivenFailures: 2 } }, 'running'],
])('with %j and %j it is %s', (counts, more, state) => {
  const outcome = outcomeWith(counts, more);
  expect([outcome.rollout.state, typesOf(outcome).includes('rollout-stopped')]).toEqual([
    state,
    state === 'stopped',
  ]);
});

test('a device that recovers is no longer a forgiven failure', () => {
  expect(outcomeWith({ undelivered: 1 }, { rollout: { forgivenFailures: 3 } }).rollout.forgivenFailures).toBe(
    1,
  );
});

test('it does not widen while updates are overdue', () => {
  expect(outcomeWith({ verified: 9 }, { overdueIds: [4] })).toEqual({
    rollout: newRollout('R'),
    findings: [],
    audit: [],
    replanIds: [4],
  });
});

describe('an admin', () => {
  const command = (state, name) =>
    commandRollout({ profile: profileWith(), rollout: { ...newRollout('R'), state }, failures: 3 }, name);

  test('who resumes a stopped rollout forgives its failures, and restarts its time-outs', () => {
    expect(command('stopped', 'resume').rollout).toMatchObject({
      state: 'running',
      forgivenFailures: 3,
      resumedAtMs: 77,
    });
    expect(command('paused', 'resume').rollout.forgivenFailures).toBe(0);
  });

  test('who resumes after a roll-back begins a new rollout', () => {
    expect(command('rolled-back', 'resume')).toMatchObject({ rollout: 'new', replanAll: true });
  });

  test('cannot pause a stopped rollout', () => {
    expect(() => command('stopped', 'pause')).toThrow('The rollout is stopped');
  });
});
