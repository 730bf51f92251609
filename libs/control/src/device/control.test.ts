import { BenchMeter, dayMs, fleetWith } from '../../../../test/support/bench-meter.js';
import { controlDevices, finish } from './control.js';

function choiceFor({ fleet, row }) {
  const devices = [fleet.recordOf(row)];
  return finish(controlDevices({ devices, panels: new Map(), peers: fleet.peers(devices) })).devices[0]
    .choice;
}

/** A meter whose first update is verified. */
function verifiedMeter(policy = {}) {
  const meter = new BenchMeter(fleetWith(policy));
  meter.answer();
  meter.run(6);
  expect(meter.row.updates).toMatchObject([{ state: 'applied', verdict: 'verified' }]);
  return meter;
}

test('the controller leaves its input as it was, and gives the same outcome twice', () => {
  const { fleet, row } = new BenchMeter(fleetWith());
  fleet.pull();
  fleet.ingest(
    [1, 2, 3].map((day) => ({ device: 'M', atMs: dayMs(day), tempC: 25, offsetMs: 0, configVersion: 1 })),
  );
  const batch = {
    devices: [fleet.load(row, fleet.marks.get(row))],
    panels: fleet.panels(),
    peers: new Map(),
  };
  const before = JSON.stringify(batch.devices);
  const outcome = finish(controlDevices(batch));
  expect(outcome.devices[0].updates).toMatchObject([{ version: 1, state: 'applied' }]);
  expect(JSON.stringify(batch.devices)).toBe(before);
  expect(finish(controlDevices(batch))).toEqual(outcome);
});

describe('spacing', () => {
  test('no update follows another within minUpdateIntervalDays', () => {
    const meter = verifiedMeter({ minUpdateIntervalDays: 30 });
    meter.errorPpm = 26;
    meter.run(23);
    expect([meter.states, choiceFor(meter).obstacle]).toEqual([['applied'], 'spacing']);
    meter.run(1);
    expect(meter.states).toEqual(['applied', 'due']);
  });

  test('the wait after a rejection is a week, and then two', () => {
    const meter = new BenchMeter(fleetWith());
    for (const waitDays of [7, 14]) {
      meter.answer('rejected');
      meter.run(waitDays);
      expect([meter.pull(), choiceFor(meter).obstacle, meter.alerts.includes('update-failed')]).toEqual([
        undefined,
        'back-off',
        true,
      ]);
      meter.run(1);
      expect(meter.states.at(-1)).toBe('due');
    }
  });

  test('a wrong read-back is followed at once by a new version', () => {
    const meter = new BenchMeter(fleetWith());
    meter.answer('applied', { readBack: { OSCTRIM: 1 } });
    expect(meter.states).toEqual(['mismatched', 'due']);
  });
});

describe('holds', () => {
  test('an ineffective trim holds the device and restores the factory state, until a release', () => {
    const meter = new BenchMeter(fleetWith(), { trimFactor: -1 });
    meter.answer();
    meter.run(4);
    expect(meter.row.state).toMatchObject({
      hold: 'ineffective',
      restoreVersion: null,
      outcome: 'ineffective',
    });
    expect(meter.answer().rtc.correctionPpm).toBe(0);
    meter.run(5);
    expect([meter.states, choiceFor(meter).obstacle]).toEqual([['applied', 'applied'], 'held']);
    expect(meter.alerts).toContain('trim-ineffective');

    meter.command('release');
    expect(meter.states.at(-1)).toBe('due');
    expect(meter.alerts).not.toContain('trim-ineffective');
  });

  test('updates that keep failing hold the device as undeliverable', () => {
    const meter = new BenchMeter(fleetWith({ maxAttempts: 1 }));
    meter.answer('failed');
    expect([meter.row.state.hold, meter.states]).toEqual(['undeliverable', ['failed']]);
  });

  test('a pin withdraws the open update before any further pass', () => {
    const meter = new BenchMeter(fleetWith());
    meter.fleet.command('M', 'pin');
    expect([meter.row.state.hold, meter.states]).toEqual(['pinned', ['withdrawn']]);
  });

  test.each([
    ['release', 'not held'],
    ['rollBack', 'No update has reached'],
    ['approveCharger', 'No charger setting'],
  ])('%s is refused where it means nothing', (command, message) => {
    expect(() => new BenchMeter(fleetWith()).command(command)).toThrow(message);
  });
});

describe('going back', () => {
  function twiceTrimmed() {
    const meter = verifiedMeter();
    meter.errorPpm = 26;
    while (meter.states.length < 2) meter.run(1);
    meter.answer();
    return meter;
  }

  test("an admin's roll-back restores the state before the last, once", () => {
    const meter = twiceTrimmed();
    meter.command('rollBack');
    const [first, , back] = meter.row.updates;
    expect(back).toMatchObject({
      kind: 'restore',
      config: first.config,
      reason: 'Back to the state of version 1.',
    });
    expect(() => meter.command('rollBack')).toThrow('taken back already');
  });

  test("a rollout's roll-back restores the state from before the rollout, however old", () => {
    const meter = twiceTrimmed();
    const record = meter.fleet.recordOf(meter.row);
    const [first, second] = record.updates;
    const rolledBack = { ...record, rollout: { ...record.rollout, state: 'rolled-back' }, updates: [second] };
    const restored = (fallbacks) =>
      finish(
        controlDevices({
          devices: [{ ...rolledBack, fallbacks }],
          panels: new Map(),
          peers: meter.fleet.peers([record]),
        }),
      ).devices[0].issued.update;
    expect(restored([{ ...first, rolloutId: 'earlier' }]).config).toEqual(first.config);
    expect(restored([first]).reason).toBe('Back to the state as found.');
  });

  test('a device that loses its version is sent that state again', () => {
    const meter = verifiedMeter();
    meter.run(1, { configVersion: 1 });
    meter.run(1, { configVersion: 0 });
    const [first, again] = meter.row.updates;
    expect(again).toMatchObject({ kind: 'restore', state: 'due', config: first.config });
  });
});

describe('a step of 4 s', () => {
  function afterStep(steppers) {
    const fleet = fleetWith({}, { maxShiftMs: 5000 });
    const meters = ['A', 'B', 'C', 'D'].map((id) => new BenchMeter(fleet, { id, errorPpm: 0 }));
    for (let day = 1; day <= 9; day++) {
      meters.forEach((meter, i) => {
        if (day === 7 && i < steppers) meter.offsetMs += 4000;
        meter.run(1);
      });
    }
    return meters.map((meter) => [meter.pull()?.shiftMs, meter.alerts.includes('reference-step')]);
  }

  test('in one clock is shifted back', () => {
    expect(afterStep(1)).toEqual([[expect.closeTo(-4000, -2), false], ...Array(3).fill([undefined, false])]);
  });

  test('in three is blamed on the reference, also for the clocks that reported first', () => {
    expect(afterStep(3)).toEqual([...Array(3).fill([undefined, true]), [undefined, false]]);
  });
});

test.each([
  ['are all put right on one day are not', (offsetMs) => -offsetMs, false],
  ['all move further off on one day are', () => 8000, true],
])('clocks that %s taken to have a faulty reference', (_, stepMsOf, isSuspect) => {
  const fleet = fleetWith({}, { part: 'none' });
  const meters = ['A', 'B', 'C', 'D'].map(
    (id) => new BenchMeter(fleet, { id, errorPpm: 10, group: 'north' }),
  );
  for (let day = 1; day <= 13; day++) {
    for (const meter of meters) {
      if (day === 11) meter.offsetMs += stepMsOf(meter.offsetMs);
      meter.run(1);
    }
  }
  expect(meters.map(({ alerts }) => alerts.includes('reference-step'))).toEqual(meters.map(() => isSuspect));
});
