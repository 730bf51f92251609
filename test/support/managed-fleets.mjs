// Fleets that somebody already manages, with what the service must achieve in each. The accuracy benchmark runs them all
// on several seeds, and test/scenarios/managed.test.ts runs a shorter version of each.
import { CLIMATES, createFleet, HARD_WORLD, summarize } from '#simulator';

const COMMON = {
  meters: 16,
  start: '2025-08-25T00:00:00Z',
  profile: { policy: {} },
  site: { weather: [CLIMATES.maritime, CLIMATES.continental, CLIMATES.desert] },
  link: { contactEveryDays: 3 },
  telemetry: { readAtOwnHour: true, roundsDown: false },
};
const SECONDS = { rtc: { resolutionMs: 1000 } };
const FIXED = { rtc: { mode: 'fixed' } };
const INDOORS = { site: { indoorPct: 100 } };
const FACTORY_TRIM = [FIXED, { firmware: { found: 'factory-trim' } }];
const BUILT_IN = { firmware: { found: 'built-in-table' } };
const REPLACED = { rtc: { builtIn: 'replaced' } };
const MIDNIGHT = [SECONDS, { headEnd: { dailyHour: 0 } }];
const MAINS = [FIXED, { timeSources: { mainsWanderMs: 6000 } }];

const setOver = (setsOverS, more) => [SECONDS, { headEnd: { setsOverS, ...more } }];
const syncOver = (overS, more) => ({ rtc: { sync: { when: 'after-reading', overS, ...more } } });
const drifting = (putRight) => ({
  groups: ['north', 'south'],
  timeSources: { gatewayDrift: { group: 'north', fromDay: 50, days: 7, ppm: 30, putRight } },
});

/**
 * Each has its `world`, and a target: `most` s/day, `overOracle`, `mostOffsetS`, or else no harm. `alerts` are those of
 * `NEW_ALERTS` that it must end with.
 */
export const MANAGED_FLEETS = {
  sound: { world: [], most: 0.05 },
  'sound, whole seconds': { world: [SECONDS], most: 0.08 },
  'set at 2 s, declared': { world: [...setOver(2), syncOver(2)], most: 0.05 },
  'set at 2 s': { world: setOver(2), most: 0.08, alerts: ['clock-resynced'] },
  'set at 3 s': { world: setOver(3), most: 0.08, alerts: ['clock-resynced'] },
  'moved from 1 s, declared': {
    world: [...setOver(1, { movesWholeSeconds: true }), syncOver(1, { wholeSeconds: true })],
    most: 0.05,
  },
  'moved from 1 s': {
    world: setOver(1, { movesWholeSeconds: true }),
    most: 0.08,
    alerts: ['clock-resynced'],
  },
  'set after every reading, declared': { world: [...setOver(0), syncOver(0)], most: 0.2 },
  'set after every reading': { world: setOver(0), most: 0.3, alerts: ['clock-resynced'] },
  'set after every reading, with stepMs': {
    world: setOver(0, { reportsSteps: true }),
    most: 0.2,
    alerts: ['clock-resynced'],
  },
  'set after every reading, rounding down, declared': {
    world: [...setOver(0), syncOver(0), { telemetry: { roundsDown: true }, rtc: { truncates: true } }],
    most: 0.1,
  },
  'set at midnight, declared': {
    world: [...MIDNIGHT, { rtc: { sync: { when: 'daily', atUtc: '00:00' } } }],
    most: 0.45,
  },
  'set at midnight': { world: MIDNIGHT, most: 0.5, alerts: ['clock-resynced'] },
  'trim step doubled': { world: [{ firmware: { trimGain: 2 } }], most: 0.08, alerts: ['trim-gain'] },
  'trim step halved': { world: [{ firmware: { trimGain: 0.5 } }], most: 0.08, alerts: ['trim-gain'] },
  'factory trim, with registers': {
    world: [...FACTORY_TRIM, { firmware: { sendsRegisters: true } }],
    overOracle: 1.25,
  },
  'factory trim': { world: FACTORY_TRIM },
  'factory trim, indoors': { world: [...FACTORY_TRIM, INDOORS] },
  'factory trim, set at 2 s': { world: [...FACTORY_TRIM, ...setOver(2)], alerts: ['clock-resynced'] },
  'built-in table, declared': { world: [BUILT_IN, REPLACED], most: 0.05 },
  'built-in table': { world: [BUILT_IN], alerts: ['built-in-compensation'] },
  'built-in table, fixed mode, declared': { world: [BUILT_IN, FIXED, REPLACED], mostTrimmed: 0 },
  'built-in table, fixed mode': { world: [BUILT_IN, FIXED], alerts: ['built-in-compensation'] },
  'built-in table, fixed mode, set at midnight': {
    world: [BUILT_IN, FIXED, ...MIDNIGHT],
    // Clocks this good seldom read anything but zero, so the settings may not show.
    mayRaise: 'clock-resynced',
    alerts: ['built-in-compensation'],
  },
  'mains clocks, declared': { world: [...MAINS, { rtc: { timeBase: 'mains' } }], mostTrimmed: 0 },
  'mains clocks': { world: MAINS, alerts: ['mains-clock'] },
  'no temperatures': { world: [FIXED, { telemetry: { tempEveryMinutes: Infinity } }] },
  'a gateway drifts, and is put right': { world: [drifting(true)], mostOffsetS: 10 },
  'a gateway drifts, and stays off': { world: [drifting(false)], mostOffsetS: 10 },
};

const NEW_ALERTS = [
  'built-in-compensation',
  'clock-resynced',
  'clock-stopped',
  'mains-clock',
  'trim-gain',
  'trim-lost',
];

export const createManagedFleet = ({ world }, ...overrides) =>
  createFleet(HARD_WORLD, COMMON, ...world, ...overrides);

/** Follows what each meter gains in a day, from `fromDay` on, and gives the mean sizes in s/day. */
function dailyErrors(meters, fromDay) {
  const [lastMs, sumsMs] = [meters.map(() => 0), meters.map(() => 0)];
  let days = 0;
  return {
    onDay(day) {
      if (day > fromDay) days++;
      meters.forEach(({ driftMs }, i) => {
        if (day > fromDay) sumsMs[i] += Math.abs(driftMs - lastMs[i]);
        lastMs[i] = driftMs;
      });
    },
    sPerDay: () => sumsMs.map((sumMs) => sumMs / 1000 / days),
  };
}

/** Twins of the meters that the service never reaches. */
export function errorsAsFound(twins, days, fromDay) {
  const errors = dailyErrors(twins, fromDay);
  for (let day = 1; day <= days; day++) {
    for (const twin of twins) twin.runDays(1, { logging: false });
    errors.onDay(day);
  }
  return errors.sPerDay();
}

/** Runs a fleet behind a backend's `link`, and compares it with its untouched twins over the days after `fromDay`. */
export async function runManagedFleet(connect, create, days, fromDay) {
  const meters = create();
  const link = await connect(meters);
  const errors = dailyErrors(meters, fromDay);
  let worstOffsetS = 0;
  await link.run(days, (day) => {
    errors.onDay(day);
    if (day > fromDay)
      worstOffsetS = Math.max(worstOffsetS, ...meters.map(({ offsetMs }) => Math.abs(offsetMs) / 1000));
  });

  const covered = [];
  for (const meter of meters) {
    const { curve, temperaturesSeen } = await link.calibration(meter);
    for (const { tempC, errorPpm, sigmaPpm } of curve)
      if (tempC >= temperaturesSeen?.minC && tempC <= temperaturesSeen.maxC)
        covered.push(Math.abs(errorPpm - meter.errorPpmAtReading(tempC)) <= 2 * sigmaPpm);
  }
  const [before, after] = [errorsAsFound(create(), days, fromDay), errors.sPerDay()];
  const alerts = await link.alertTypes();
  return {
    asFound: summarize(before).mean,
    mean: summarize(after).mean,
    worse: after.filter((sPerDay, i) => sPerDay > 1.15 * before[i] + 0.05).length,
    held: alerts.filter((type) => type === 'trim-ineffective').length,
    trimmed: meters.filter((meter) => meter.trimsApplied > 0).length,
    coveredPct: (100 * covered.filter(Boolean).length) / covered.length,
    worstOffsetS,
    alerts: NEW_ALERTS.filter((type) => alerts.includes(type)),
  };
}

/** The targets that a run has missed, in words. */
export function missedTargets(fleet, run) {
  const {
    most = fleet.overOracle && fleet.overOracle * run.oracle,
    mostTrimmed = Infinity,
    mostOffsetS = Infinity,
  } = fleet;
  const checks = {
    'a meter is held': run.held > 0,
    'the fleet is worse': run.mean > 1.1 * run.asFound + 0.03,
    'meters are worse': most === undefined && run.worse > 1,
    'the mean is too large': run.mean > most,
    'sigma is too small': most !== undefined && run.coveredPct < 85,
    'a trim was sent': run.trimmed > mostTrimmed,
    'an offset is too large': run.worstOffsetS > mostOffsetS,
    'the alerts are wrong':
      run.alerts.filter((type) => type !== fleet.mayRaise).join() !== (fleet.alerts ?? []).join(),
  };
  return Object.keys(checks).filter((name) => checks[name]);
}
