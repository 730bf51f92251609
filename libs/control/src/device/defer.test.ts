import { DAY_MS, HOUR_MS } from '#calibration';
import { MemoryFleet } from '../../../../test/support/memory-fleet.mjs';
import { curvesOf } from './curves.js';

const START_MS = Date.UTC(2025, 0, 1);
const atMs = (hour) => START_MS + hour * HOUR_MS;
const hours = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
const weather = (hour) => ({ device: 'A', atMs: atMs(hour), tempC: 20 + 3 * Math.sin(hour / 4) });
const read = (hour) => ({ ...weather(hour), offsetMs: (20e-6 * DAY_MS * hour) / 24 });

/** A clock that is 20 ppm fast and has been read for three days. Its update is due, and its last sample is at hour 73. */
function measured({ defers = true, policy = {}, rtc = {} } = {}) {
  const fleet = Object.assign(new MemoryFleet(), { defers });
  fleet.addProfile('meter', { rtc: { part: 'mcp79410', ...rtc }, policy: { canaryPct: 0, ...policy } });
  fleet.register({ id: 'A', profile: 'meter' });
  const row = fleet.devices.get('A');
  const send = (...samples) => {
    fleet.ingest(samples);
    fleet.settle();
  };
  send(...hours(0, 72).map((hour) => (hour % 24 === 0 ? read(hour) : weather(hour))));
  send(weather(73));
  fleet.refits = 0;
  /** Sends each sample alone, and gives the hour of the first after which `holds`. */
  const firstHour = (samples, holds) => {
    const first = samples.find((sample) => (send(sample), holds(row)));
    return first && (first.atMs - START_MS) / HOUR_MS;
  };
  return { fleet, row, send, firstHour };
}

const hasAlert = (type) => (row) => row.alerts.some((alert) => alert.type === type);

test('temperatures wait, and the next reading gives the state that one upload of them all gives', () => {
  const [alone, together] = [measured(), measured()];
  for (const hour of hours(74, 95)) alone.send(weather(hour));
  expect(alone.fleet.refits).toBe(0);
  expect(alone.row.state).toMatchObject({ newestAtMs: atMs(95), deferredAfterMs: atMs(73) });
  expect(alone.row.owner.profile.newestAtMs).toBe(atMs(95));

  alone.send(read(96));
  together.send(...hours(74, 95).map(weather), read(96));
  expect({ ...alone.row.state, refitDueMs: null }).toEqual(together.row.state);
  expect(alone.row.updates).toEqual(together.row.updates);
});

test('curves take in the samples that wait', () => {
  const [deferring, refitting] = [measured(), measured({ defers: false })];
  for (const { send } of [deferring, refitting]) send(...hours(74, 80).map(weather));
  // Only a refit teaches the profile.
  deferring.row.owner.profile = refitting.row.owner.profile;
  const [caughtUp, refitted] = [deferring, refitting].map(({ fleet, row }) =>
    curvesOf(fleet.currentRecordOf(row)),
  );
  expect(deferring.fleet.refits).toBe(0);
  expect(caughtUp).toEqual(refitted);
  expect(caughtUp.rtc.forecast[0].at).toBe(new Date(atMs(80)).toISOString());
});

test('a device that sends only temperatures is refitted once a day', () => {
  const { fleet, row, send } = measured({ policy: { maxOffsetS: 1000 } });
  for (const hour of hours(74, 73 + 4 * 24)) {
    send(weather(hour));
    expect(atMs(hour) - (row.state.deferredAfterMs ?? atMs(hour))).toBeLessThan(DAY_MS);
  }
  expect(fleet.refits).toBe(4);
});

test('a device that uploads once a day is refitted every time', () => {
  const { row, send } = measured();
  for (const last of [96, 119, 142]) {
    send(...hours(last - 22, last).map(weather));
    expect(row.state.deferredAfterMs).toBeNull();
  }
});

describe('what is due comes with the same sample as with a refit for each', () => {
  const CASES = {
    'a time-out': {
      policy: { timeoutDays: 1.25 },
      before: ({ fleet }) => fleet.pull(),
      holds: (row) => row.updates[0].state === 'timed-out',
    },
    'the next shift, when the spacing has run out': {
      rtc: { maxShiftMs: 1000 },
      policy: { minUpdateIntervalDays: 1.3 },
      before({ fleet, send }) {
        fleet.acknowledge([{ update: fleet.pull()[0].id, status: 'applied', atMs: atMs(73) }]);
        send({ ...read(73.5), offsetMs: read(73).offsetMs - 1000 });
      },
      holds: (row) => row.updates.length > 1,
    },
    'an alert for fault codes': {
      sample: (hour) => ({ ...weather(hour), ...(hour > 76 && { tempC: -127 }) }),
      holds: hasAlert('sensor-fault'),
    },
    'the end of that alert': {
      before: ({ send }) => send(...hours(1, 40).map((i) => ({ ...weather(73 + i / 4), tempC: -127 }))),
      sample: (hour) => weather(hour + 10),
      holds: (row) => !hasAlert('sensor-fault')(row),
    },
    'an alert for a stuck sensor': {
      sample: (hour) => ({ ...weather(hour), tempC: 21.5 }),
      holds: hasAlert('sensor-fault'),
    },
    'an update that a reported version confirms': {
      before: ({ fleet }) => fleet.pull(),
      sample: (hour) => ({ ...weather(hour), configVersion: Number(hour >= 80) }),
      holds: (row) => row.updates[0].state === 'applied',
    },
    'an alert for a leap': {
      sample: (hour) => weather(hour < 80 ? hour : hour + 400 * 24),
      holds: hasAlert('data-leap'),
    },
  };

  test.each(Object.entries(CASES))('%s', (_, { before, sample = weather, holds, ...settings }) => {
    const [deferring, refitting] = [true, false].map((defers) => {
      const scene = measured({ defers, ...settings });
      before?.(scene);
      return { hour: scene.firstHour(hours(74, 200).map(sample), holds), refits: scene.fleet.refits };
    });
    expect(refitting.hour).toBeDefined();
    expect(deferring.hour).toBe(refitting.hour);
    expect(deferring.refits).toBeLessThan(refitting.refits);
  });
});

test.each([
  ['a sample from before the last refit', weather(50.5)],
  ['a temperature far from those that it has met', { ...weather(76), tempC: 34 }],
  ['a reference temperature', { ...weather(76), refTempC: 20 }],
])('%s does not wait', (_, sample) => {
  const { row, send } = measured();
  send(weather(75));
  expect(row.state.deferredAfterMs).toBe(atMs(73));
  send(sample);
  expect(row.state.deferredAfterMs).toBeNull();
});
