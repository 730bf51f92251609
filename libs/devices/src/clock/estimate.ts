import {
  emptyHistory,
  estimateCrystal,
  ESTIMATOR,
  TERMS,
  type CrystalEstimate,
  type Gaussian,
} from '#calibration';
import { fleetPrior } from './fleet.js';
import { unpackMemory } from './memory.js';
import { setupOf } from './setup.js';
import { distrustIneffective } from './trims.js';
import type { ClockDevice, ClockMemory, FleetCrystal, Method, TrimEvent } from './types.js';

const { ownCurve: OWN_CURVE } = ESTIMATOR.crystal;

export interface ClockEstimate extends CrystalEstimate {
  method: Method;
  prior: Gaussian;
  contactDays: number;
}

/** Where the slope's variance stands in the terms' covariance. */
const SLOPE_VARIANCE = TERMS + 1;

function methodOf(estimate: CrystalEstimate, prior: Gaussian): Method {
  const { lowC, highC } = estimate.climate;
  const slopeShare = estimate.terms.covariance[SLOPE_VARIANCE]! / prior.covariance[SLOPE_VARIANCE]!;
  if (highC - lowC >= OWN_CURVE.rangeC && slopeShare < OWN_CURVE.varianceShare) return 'device-curve';
  return estimate.measured ? 'fleet-offset' : 'fleet-curve';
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
  const { history, contactDays } = memory
    ? unpackMemory(memory)
    : { history: emptyHistory(0), contactDays: 0 };
  distrustIneffective(history, events);
  const prior = fleetPrior(fleet, device);
  const estimate = estimateCrystal(history, prior, setupOf(device));
  return Object.assign(estimate, { method: methodOf(estimate, prior), prior, contactDays });
}
