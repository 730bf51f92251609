import {
  emptyHistory,
  estimateCrystal,
  ESTIMATOR,
  sheetErrorPpm,
  TERMS,
  type CrystalSetup,
  type CrystalEstimate,
  type Gaussian,
} from '#calibration';
import type { PpmByTemperature } from '../rtc/index.js';
import { fleetPrior, practiceOf } from './fleet.js';
import { unpackMemory, type Remembered } from './memory.js';
import { compensates } from './practice.js';
import { setupOf } from './setup.js';
import { distrustSpans, firstWriteOf } from './trims.js';
import type { ClockDevice, ClockMemory, FleetCrystal, Method, TrimEvent } from './types.js';

const { ownCurve: OWN_CURVE, firstWrite: FIRST_WRITE } = ESTIMATOR.crystal;

export interface ClockEstimate extends CrystalEstimate {
  method: Method;
  prior: Gaussian;
  contactDays: number;
  /** When an update of ours first changed the trim; undefined if none has. */
  firstWriteMs: number | undefined;
  /** The sigma of a correction that is likely to be in force unseen, and that then passes for part of the crystal. */
  hiddenPpm: PpmByTemperature;
}

/** Where the slope's variance stands in the terms' covariance. */
const SLOPE_VARIANCE = TERMS + 1;

function methodOf(estimate: CrystalEstimate, prior: Gaussian): Method {
  const { lowC, highC } = estimate.climate;
  const slopeShare = estimate.terms.covariance[SLOPE_VARIANCE]! / prior.covariance[SLOPE_VARIANCE]!;
  if (highC - lowC >= OWN_CURVE.rangeC && slopeShare < OWN_CURVE.varianceShare) return 'device-curve';
  return estimate.measured ? 'fleet-offset' : 'fleet-curve';
}

function hiddenPpm(
  device: ClockDevice,
  fleet: FleetCrystal | undefined,
  setup: CrystalSetup,
  estimate: CrystalEstimate,
): PpmByTemperature {
  const { atMs, found } = setup.firstWrite;
  const { sigmaPpm } = FIRST_WRITE.found;
  if (atMs < estimate.atMs || !estimate.measured) return () => 0;
  if (!device.rtc.builtIn && compensates(device, practiceOf(fleet)))
    return (tempC) => Math.hypot(sigmaPpm, sheetErrorPpm(setup.sheet, tempC) / 2);
  return () => (found === 'trim' || found === 'table' ? sigmaPpm : 0);
}

export interface ClockData {
  device: ClockDevice;
  memory: ClockMemory | undefined;
  fleet: FleetCrystal | undefined;
  /** Oldest first; the last one that is `applied` is in force. */
  events?: readonly TrimEvent[];
}

/** The device's own data joined with what the rest of its fleet has shown. */
export function estimateClock({ device, memory, fleet, events = [] }: ClockData): ClockEstimate {
  const { history, contactDays, firstWrite }: Remembered = memory
    ? unpackMemory(memory)
    : { history: emptyHistory(0), contactDays: 0 };
  distrustSpans(history, device, events);
  const prior = fleetPrior(fleet, device);
  const firstWriteMs = firstWriteOf(events, firstWrite)?.atMs;
  const setup = setupOf(device, firstWriteMs);
  const estimate = estimateCrystal(history, prior, setup);
  const doubtPpm = Math.hypot(estimate.doubtPpm, device.syncDoubtPpm ?? 0);
  return Object.assign(estimate, {
    method: methodOf(estimate, prior),
    prior,
    contactDays,
    firstWriteMs,
    doubtPpm,
    hiddenPpm: hiddenPpm(device, fleet, setup, estimate),
  });
}
