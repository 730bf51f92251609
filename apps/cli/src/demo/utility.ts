// The made-up utility whose fleet the demo replays. Each entry is one hardware design.
import { Charger, CLIMATES, HARD_WORLD, ROUGH_FIELD, withSensor, type Overrides } from '#simulator';

export const TERRITORY: Overrides[] = [
  HARD_WORLD,
  {
    groups: ['coast', 'plains', 'south'],
    site: { weather: [CLIMATES.maritime, CLIMATES.continental, CLIMATES.desert] },
    rtc: { maxShiftMs: 30_000 },
    profile: { policy: { canaryPct: 10 } },
    link: { contactEveryDays: 3 },
  },
];

const WATER: Overrides = { name: 'water', rtc: { part: 's1c17w18' } };
const CHARGER = {
  part: 'bq25188',
  ntc: { r25: 10_000, beta: 3435 },
  window: { minC: -2, maxC: 50 },
} as const;

/** In the field from the first day. */
export const ESTABLISHED: Overrides[] = [
  { name: 'residential', meters: 21, rtc: { part: 'mcp79410' }, measuredAtFactory: true },
  { ...ROUGH_FIELD, name: 'three-phase', meters: 9, rtc: { ...ROUGH_FIELD.rtc, part: 'ade71xx' } },
  {
    name: 'basement',
    meters: 6,
    rtc: { part: 'pic24f', mode: 'fixed', maxShiftMs: 0 },
    site: { indoorPct: 100 },
    measuredAtFactory: true,
  },
  { ...WATER, ...withSensor('s1c17w18', { slopePct: 4, referenceEveryHours: 24 }), meters: 6 },
  {
    name: 'tracker',
    meters: 6,
    rtc: { part: 'stm32-smooth' },
    // Its plain temperature sensor is a few degrees off in some units.
    profile: { charger: { ...CHARGER, accuracy: { tempC: 6 } } },
    peripherals: [(random) => new Charger(CHARGER, random)],
  },
];

/** These have no trim and no sensor. Their head-end sets a clock only once it reads 15 s off, which is past the limit. */
export const UNTRIMMED: Overrides = {
  name: 'legacy',
  meters: 12,
  rtc: { part: 'none', mode: 'fixed', maxShiftMs: 0, resolutionMs: 1000 },
  telemetry: { tempEveryMinutes: Infinity, roundsDown: false },
  headEnd: { setsOverS: 15 },
};

/** Installed in the last month, and in trouble: a broken sensor, a wrong sign in firmware, a wait for an admin. */
export const NEWCOMERS: Overrides[] = [
  {
    ...WATER,
    ...withSensor('s1c17w18', { slopePct: 4, fault: { kind: 'stuck', afterDays: 15 } }),
    meters: 1,
    firstNumber: 7,
  },
  { name: 'pilot', meters: 8, rtc: { part: 'm41t83' }, firmware: { trim: 'backwards' } },
  {
    name: 'substation',
    meters: 3,
    rtc: { part: 'msp430' },
    profile: { policy: { canaryPct: 0, requireApproval: true } },
  },
];
