import { policySchema } from '#devices';
import { commandRollout, newRollout } from './commands.js';
import { controlRollout } from './control.js';

const NONE = { verified: 0, ineffective: 0, undelivered: 0, inconclusive: 0, unmeasured: 0, pending: 0 };
const profileWith = (policy = {}) => ({ newestAtMs: 77, settings: { policy: policySchema.parse(policy) } });
const typesOf = ({ findings }) => findings.map(({ type }) => type);

const candidate = (id, meritPpm, standing = 'read') => ({ id, meritPpm, standing, heardAgain: false });
const queueOf = (meritPpm, standing?) =>
  Array.from({ length: 100 }, (_, id) => candidate(id, meritPpm, standing));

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
    staging: {
      devices: 200,
      waves: [totals],
      delivered: 0,
      unread: totals.unmeasured,
      unserved: 0,
      inconclusiveMeritPpm: 3,
      waiting: queueOf(3),
      unpulled: [],
      hasBacklog: false,
      ...staging,
    },
    ...more,
  });
}

test.each([
  [{}, 1, 10],
  [{ verified: 5, pending: 5 }, 1, 0],
  [{ verified: 6, pending: 4 }, 2, 40],
  [{ verified: 3, inconclusive: 3, pending: 4 }, 1, 0],
  [{ verified: 4, inconclusive: 3, pending: 3 }, 2, 40],
  [{ verified: 3, inconclusive: 7 }, 2, 40],
  [{ verified: 3, unmeasured: 7 }, 2, 40],
  [{ verified: 2, inconclusive: 8 }, 1, 0],
  [{ verified: 3, inconclusive: 10, pending: 7 }, 1, 0],
  [{ inconclusive: 10 }, 1, 0],
  [{ undelivered: 1, pending: 9 }, 1, 1],
])('with %j it is in wave %i, and lets in %i', (counts, wave, admitted) => {
  const { rollout, moves, release } = outcomeWith(counts);
  expect([rollout.wave, moves.admitIds.length, release]).toEqual([wave, admitted, false]);
});

test('twenty verified devices speak for any number that cannot be verified', () => {
  const waveWith = (verified) =>
    outcomeWith({ verified, inconclusive: 500 - verified }, { staging: { devices: 10_000 } }).rollout.wave;
  expect([waveWith(19), waveWith(20)]).toEqual([1, 2]);
});

describe('spare places', () => {
  test.each([
    [{ inconclusive: 10 }, 3.75, 'read', 0],
    [{ inconclusive: 10 }, 3.8, 'read', 10],
    [{ inconclusive: 10 }, 50, 'heard', 0],
    [{ inconclusive: 8, pending: 2 }, 50, 'read', 8],
    [{ inconclusive: 7, pending: 3 }, 50, 'read', 0],
    [{ inconclusive: 20 }, 50, 'read', 0],
    [{ inconclusive: 19, undelivered: 1 }, 50, 'read', 0],
    [{ unmeasured: 10 }, 1, 'read', 10],
    [{ unmeasured: 10 }, 50, 'heard', 0],
    [{ unmeasured: 20 }, 50, 'read', 0],
  ])('with %j, devices of %d ppm that are %s get %i', (counts, meritPpm, standing, admitted) => {
    const { moves } = outcomeWith(counts, { staging: { waiting: queueOf(meritPpm, standing) } });
    expect(moves.admitIds).toHaveLength(admitted);
  });
});

test.each([
  [[11.1, 'read'], [10, 'read'], true],
  [[10.9, 'read'], [10, 'read'], false],
  [[0.5, 'read'], [0.1, 'read'], false],
  [[1, 'read'], [50, 'heard'], true],
  [[50, 'heard'], [1, 'read'], false],
  [[0, 'silent'], [null, 'read'], true],
])('a waiting device of %j replaces a canary of %j that has pulled nothing: %s', (waiting, staged, swaps) => {
  const staging = { waiting: [candidate(1, ...waiting)], unpulled: [candidate(2, ...staged)] };
  expect(outcomeWith({ pending: 10 }, { staging }).moves).toEqual(
    swaps ? { admitIds: [1], dismissIds: [2] } : { admitIds: [], dismissIds: [] },
  );
});

test('a backlog keeps the places empty until the best waiting device is heard again', () => {
  const movesWith = (heardAgain) =>
    outcomeWith({}, { staging: { hasBacklog: true, waiting: [{ ...candidate(1, 9), heardAgain }] } }).moves;
  expect([movesWith(false), movesWith(true)]).toEqual([undefined, { admitIds: [1], dismissIds: [] }]);
});

test('the last wave releases every waiting device, and each widening is audited', () => {
  const { moves, release, audit } = outcomeWith({ verified: 26 });
  expect([moves, release, audit.map(({ action }) => action)]).toEqual([
    undefined,
    true,
    ['rollout.widened', 'rollout.widened'],
  ]);
});

describe('a stall', () => {
  const staging = { waiting: queueOf(3, 'heard') };

  test('names each cause, and what an admin can do', () => {
    expect(outcomeWith({ inconclusive: 9, unmeasured: 1 }, { staging }).findings).toEqual([
      {
        type: 'rollout-stalled',
        message:
          'Too few devices can be verified for the next wave to open. ' +
          'The update was too small to verify on 9 devices: check the trim on a test unit. ' +
          'No clock offsets are arriving from 1 device: check for silent devices and unread clocks. ' +
          'To go on without proof, widen the rollout, or set canaryPct to 100.',
      },
    ]);
  });

  test.each([
    [{ inconclusive: 8, pending: 2 }, ['rollout-stalled']],
    [{ inconclusive: 7, pending: 3 }, []],
    [{ inconclusive: 8 }, []],
  ])('is reported only when the wave can no longer pass: %j', (counts, types) => {
    expect(typesOf(outcomeWith(counts, { staging }))).toEqual(types);
  });

  test('gives way to a stop', () => {
    const alerts = [{ type: 'rollout-stalled' }];
    expect(typesOf(outcomeWith({ ineffective: 1 }, { alerts }))).toEqual(['rollout-stopped']);
  });

  test('ends when the wave is proven, and leaves other alerts open', () => {
    const alerts = [{ type: 'rollout-stalled' }, { type: 'trim-gain' }];
    expect(typesOf(outcomeWith({ inconclusive: 7, verified: 3 }, { alerts }))).toEqual(['trim-gain']);
  });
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
  const command = (state, name, wave = 1) =>
    commandRollout(
      { profile: profileWith(), rollout: { ...newRollout('R'), state, wave }, failures: 3 },
      name,
    );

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

  test('widens a rollout by one wave, while it is running and staging', () => {
    expect(command('running', 'widen')).toMatchObject({
      rollout: { wave: 2 },
      note: { action: 'rollout.widened', message: 'Widened by an admin; wave 2 reaches 25%' },
    });
    expect(() => command('stopped', 'widen')).toThrow('The rollout is stopped');
    expect(() => command('running', 'widen', 3)).toThrow('already open to every device');
  });

  test('cannot pause a stopped rollout', () => {
    expect(() => command('stopped', 'pause')).toThrow('The rollout is stopped');
  });
});
