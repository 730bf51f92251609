import type { RtcSpec } from './chips/chip.js';
import type { FirmwareSpec } from './meter/firmware.js';
import type { LinkSpec } from './meter/link.js';
import type { Peripheral } from './meter/peripheral.js';
import type { TelemetrySpec } from './meter/recorder.js';
import { plainSensor, type SensorSpec } from './meter/sensor.js';
import type { Random } from './random.js';
import type { CrystalSpec } from './world/crystal.js';
import type { HeadEndSpec } from './world/head-end.js';
import type { SiteSpec } from './world/site.js';
import type { TimeSourcesSpec } from './world/time-sources.js';
import { CLIMATES } from './world/weather.js';

interface Basics {
  seed: number;
  /** Names the profile, and starts each meter's id. */
  name: string;
  /** Assigned to meters round-robin, as `site.weather` is. */
  groups: readonly string[];
  meters: number;
  /** The number in the first meter's id, for adding meters to a profile that has some. */
  firstNumber: number;
  /** When the meters are installed, in RFC 3339. */
  start: string;
  /** Whether each meter is registered with one production-line measurement of its crystal. */
  measuredAtFactory: boolean;
  /** Builders of further hardware for each meter. */
  peripherals: readonly ((random: Random) => Peripheral)[];
}

/** How far the clock is from true time, other than by drift. */
interface ClockSpec {
  /** Standard deviation of the offset at installation. */
  startSpreadMs: number;
  /** The mean time between steps, forward or back, that nobody announces. */
  stepEveryDays: number;
  stepMs: readonly [least: number, most: number];
}

interface Sections {
  rtc: RtcSpec;
  /** The profile's sections other than `rtc`, such as `policy`, sent as they are. */
  profile: Record<string, unknown>;
  crystal: CrystalSpec;
  sensor: SensorSpec;
  site: SiteSpec;
  clock: ClockSpec;
  headEnd: HeadEndSpec;
  timeSources: TimeSourcesSpec;
  telemetry: TelemetrySpec;
  firmware: FirmwareSpec;
  link: LinkSpec;
}

/** A fleet of one hardware design, and the world in which it lives. */
export type Scenario = Basics & Sections;
export type Overrides = Partial<Basics> & { [Name in keyof Sections]?: Partial<Sections[Name]> };

/** A clean world. The batch is somewhat off the usual data sheet, as real batches are. */
const DEFAULTS: Scenario = {
  seed: 1,
  name: 'meter',
  groups: [],
  meters: 60,
  firstNumber: 1,
  start: '2025-05-01T00:00:00Z',
  measuredAtFactory: false,
  peripherals: [],
  rtc: { part: 'mcp79410', mode: 'table', maxShiftMs: 5000, resolutionMs: 1 },
  profile: { policy: { canaryPct: 0 } },
  crystal: {
    peakPpm: 3,
    peakSpreadPpm: 10,
    turnoverC: 24,
    turnoverSpreadC: 2,
    curvaturePpmPerC2: -0.036,
    curvatureSpreadPct: 5,
    cubicPpmPerC3: 0,
    cubicSpreadPpmPerC3: 0,
    firstYearAgeingPpm: 0,
    ageingSpreadPpm: 0,
    ageingKneeDays: [5, 200],
    wanderPpm: 0,
    wanderDays: 10,
  },
  sensor: { biasSpreadC: 1.5, gainSpreadPct: 0, noiseC: 0.2, create: plainSensor },
  site: {
    weather: [CLIMATES.maritime, CLIMATES.continental, CLIMATES.desert],
    localSpreadC: 1.5,
    selfHeatingC: 3,
    indoorPct: 0,
    sunlitPct: 0,
    sunHeatingC: 18,
    thermalLagMinutes: 30,
  },
  clock: { startSpreadMs: 500, stepEveryDays: Infinity, stepMs: [300, 120_000] },
  headEnd: { setsOverS: Infinity, movesWholeSeconds: false, settingErrorMs: 40, reportsSteps: false },
  timeSources: { mainsWanderMs: 0 },
  telemetry: {
    tempEveryMinutes: 60,
    offsetEveryHours: 24,
    readAtOwnHour: false,
    roundsDown: true,
    offsetNoiseMs: 40,
    glitchPct: 0,
    glitchC: -20,
  },
  firmware: {
    trim: 'correct',
    trimGain: 1,
    found: 'bare',
    failurePct: 0,
    sendsReadBack: true,
    sendsConfigVersion: true,
    sendsRegisters: false,
  },
  link: {
    contactEveryDays: 5,
    missedContactPct: 0,
    lostSamplePct: 0,
    repeatedSamplePct: 0,
    delayedSamplePct: 0,
    lostAckPct: 0,
    lateReplyPct: 0,
    lateReplyMs: [500, 8000],
  },
};

/** Physics that a parabola with a steady drift does not describe. */
export const HARD_WORLD: Overrides = {
  crystal: {
    cubicPpmPerC3: 3e-5,
    cubicSpreadPpmPerC3: 2e-5,
    firstYearAgeingPpm: 1.5,
    ageingSpreadPpm: 0.7,
    wanderPpm: 0.1,
  },
  sensor: { gainSpreadPct: 2 },
  site: { weather: Object.values(CLIMATES), indoorPct: 15, sunlitPct: 40 },
};

/** An oscillator that compensates temperature by itself, as the DS3231's does. */
export const COMPENSATED_CRYSTAL: Overrides = {
  crystal: {
    peakPpm: 1,
    peakSpreadPpm: 1.5,
    curvaturePpmPerC2: 0,
    cubicPpmPerC3: 0,
    cubicSpreadPpmPerC3: 0,
  },
};

/** Whole-second clocks that others also set, behind a poor radio link. */
export const ROUGH_FIELD: Overrides = {
  rtc: { resolutionMs: 1000 },
  clock: { stepEveryDays: 90 },
  telemetry: { glitchPct: 0.5 },
  link: { lateReplyPct: 4, lostSamplePct: 3, lostAckPct: 5, missedContactPct: 10 },
};

/** Lays the overrides over the defaults in order, field by field within each section. */
export function resolveScenario(overrides: readonly Overrides[]): Scenario {
  const scenario: Scenario & Record<string, unknown> = { ...DEFAULTS };
  for (const [name, value] of overrides.flatMap((layer) => Object.entries<unknown>(layer))) {
    const isSection = typeof value === 'object' && !Array.isArray(value);
    scenario[name] = isSection ? { ...(scenario[name] as object), ...value } : (value ?? scenario[name]);
  }
  return scenario;
}
