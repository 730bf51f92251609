// Method 2: meters that report only temperatures, in a profile whose other meters are read.
import { followsTemperature, sectionCorrection } from '#devices';
import { CLIMATES, createFleet } from '#simulator';
import { ClockLoop } from '../support/clock-loop.mjs';

const WORLD = {
  start: '2025-10-01T00:00:00Z',
  site: { weather: [CLIMATES.continental] },
  crystal: { peakPpm: 12, peakSpreadPpm: 5 },
  link: { contactEveryDays: 2 },
  profile: { policy: {} },
};
const INDOORS = { site: { weather: [{ airC: [22], sunWm2: [0] }], localSpreadC: 0 } };

/** `unread` are four meters whose clocks are never read. `prepare` may change their registrations. */
function mixedFleet({ all = {}, unread: own = {}, read: count = 8, prepare = () => {} } = {}) {
  const read = createFleet(WORLD, all, { meters: count });
  const unread = createFleet(
    WORLD,
    all,
    { meters: 4, firstNumber: 101, telemetry: { offsetEveryHours: Infinity } },
    own,
  );
  unread.forEach(prepare);
  const loop = new ClockLoop([...read, ...unread]);
  const { name, rtc, profile } = read[0].scenario;
  loop.fleet.addProfile(name, { ...profile, rtc });
  for (const { registration } of loop.meters) loop.fleet.register(registration);
  return { loop, unread, profile: loop.fleet.profiles.get(name) };
}

const trimsOf = (meters) => meters.map(({ trimsApplied }) => trimsApplied);
const tableOf = (loop, { id }) => sectionCorrection(loop.fleet.devices.get(id).updates.at(-1).config.rtc);
const tellTrim = (meter) => (meter.registration.factory = { correctionPpm: meter.correctionPpm });

test.each([1, 2])(
  'they get the average table once staging is over, and seldom another, with seed %i',
  (seed) => {
    const { loop, unread, profile } = mixedFleet({ all: { seed } });
    loop.run(30, () => expect(profile.rollout.wave < 3 && trimsOf(unread).some(Boolean)).toBe(false));
    expect(trimsOf(unread).every(Boolean)).toBe(true);

    const before = unread.map(({ driftMs, untrimmedDriftMs }) => [driftMs, untrimmedDriftMs]);
    loop.run(60);
    const total = (gainOf) => unread.reduce((sum, meter, i) => sum + Math.abs(gainOf(meter, before[i])), 0);
    expect(total((meter, [ms]) => meter.driftMs - ms)).toBeLessThan(
      total((meter, [, ms]) => meter.untrimmedDriftMs - ms),
    );
    expect(Math.max(...trimsOf(unread))).toBeLessThanOrEqual(3);
    for (const tempC of [5, 24])
      expect(Math.abs(tableOf(loop, unread[0])(tempC) + 12 - 0.036 * (tempC - 24) ** 2)).toBeLessThan(5);
  },
);

test('staging ends although most of its places can never be filled', () => {
  const { loop, unread, profile } = mixedFleet({ read: 6, unread: { meters: 40 } });
  loop.run(24);
  expect([profile.rollout.wave, profile.alerts, trimsOf(unread).every(Boolean)]).toEqual([3, [], true]);
});

test.each([
  ['firmware applies trims backwards', { all: { firmware: { trim: 'backwards' } } }],
  ['too few others have been measured', { read: 3 }],
  ['the profile is in fixed mode', { all: { rtc: { mode: 'fixed' } } }],
  ['they report no temperature either', { unread: { telemetry: { tempEveryMinutes: Infinity } } }],
  ['the design has factory trims that nobody told us of', { all: { firmware: { found: 'factory-trim' } } }],
  [
    'that design is not staged',
    { all: { firmware: { found: 'factory-trim' }, profile: { policy: { canaryPct: 0 } } } },
  ],
  [
    'firmware has a table of its own',
    { all: { firmware: { found: 'built-in-table' }, rtc: { builtIn: 'replaced' } } },
  ],
  [
    'their own factory trims serve them better',
    { unread: { ...INDOORS, firmware: { found: 'factory-trim' } }, prepare: tellTrim },
  ],
])('they get no trim if %s', (_, options) => {
  const { loop, unread } = mixedFleet(options);
  loop.run(40);
  expect(trimsOf(unread)).toEqual([0, 0, 0, 0]);
});

test("in the cold a known factory trim stays in the table, with the profile's shape on top", () => {
  const { loop, unread } = mixedFleet({ unread: { firmware: { found: 'factory-trim' } }, prepare: tellTrim });
  loop.run(100);
  for (const meter of unread) {
    const correction = tableOf(loop, meter);
    expect(correction(25)).toBeCloseTo(meter.registration.factory.correctionPpm, 6);
    expect(Math.abs(correction(0) + meter.crystal.errorPpm(0))).toBeLessThan(10);
  }
});

test('the table is taken back when the sensor dies, and by a roll-back', () => {
  const { loop, unread } = mixedFleet();
  const [dead, other] = unread;
  loop.run(30);
  const upload = dead.upload.bind(dead);
  dead.upload = () => upload().map((sample) => ({ ...sample, tempC: -127 }));
  loop.run(8);
  const hasTable = ({ id }) => followsTemperature(loop.fleet.devices.get(id).updates.at(-1).config.rtc);
  expect([hasTable(dead), dead.correctionPpm, hasTable(other)]).toEqual([false, -0, true]);
  loop.fleet.commandRollout('meter', 'rollBack');
  loop.run(2);
  expect([hasTable(other), other.correctionPpm]).toEqual([false, -0]);
});
