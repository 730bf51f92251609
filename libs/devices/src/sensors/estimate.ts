import {
  clamp,
  CURVE_GRID_C,
  ESTIMATOR,
  fitSensorUnit,
  ROOM_C,
  sensorErrorC,
  sensorSigmaC,
  trustedPoints,
  UNKNOWN_BATCH,
  type ErrorCurve,
  type ErrorPoint,
  type SensorBatch,
} from '#calibration';
import type { CrystalPoint } from '../clock/calibration.js';
import type { Method, ScaleError, TemperatureMap } from '../clock/types.js';
import { presentOf, type Checkpoint } from './memory.js';
import type { Conversion } from './part.js';
import { mapBetween } from './scales.js';
import { designSensor, deviceSensor, type Sensor } from './sensor.js';
import { roundTo, solveFor } from './solve.js';
import type { FleetSensor, SensorCalibration, SensorSettings, SensorSituation } from './types.js';

const { curve: CURVE, factorySigmaC: SIGMA_C } = ESTIMATOR.sensor;

export interface SensorEstimate {
  sensor: Sensor;
  present: Checkpoint;
  batch: SensorBatch;
  method: Method;
  error: ErrorCurve;
  /** Between codes and true temperatures. */
  truth: Conversion;
}

/** What a profile has learned, unless that was for another design. */
export function batchOf(fleet: FleetSensor | undefined, settings: SensorSettings): SensorBatch {
  return fleet?.scale === designSensor(settings).scale ? fleet : UNKNOWN_BATCH;
}

function corrected(nominal: Conversion, error: ErrorCurve): Conversion {
  const readAt = (tempC: number) => tempC + sensorErrorC(error, clamp(tempC, ...CURVE.holdsC));
  return {
    toCode: (tempC, vdd) => nominal.toCode(readAt(tempC), vdd),
    toC: (adc, vdd) => solveFor(readAt, nominal.toC(adc, vdd), 25),
  };
}

/** The production line's points, except those near a temperature that reference readings have since covered. */
function linePoints(
  { calibratedAtC, factory, nominal }: Sensor,
  references: readonly ErrorPoint[],
): ErrorPoint[] {
  return calibratedAtC
    .filter((tempC) => !references.some((point) => Math.abs(point.tempC - tempC) < CURVE.wideRangeC / 2))
    .map((tempC) => ({
      tempC,
      errorC: nominal.toC(factory.toCode(tempC)) - tempC,
      varianceC2: SIGMA_C.line ** 2,
    }))
    .filter(({ errorC }) => Number.isFinite(errorC));
}

const isWide = (points: readonly ErrorPoint[]) =>
  points.some((one) => points.some((other) => other.tempC - one.tempC >= CURVE.wideRangeC));

export function estimateSensor({ device, memory, fleet }: SensorSituation): SensorEstimate | undefined {
  const sensor = deviceSensor(device);
  if (!sensor) return undefined;
  const present = presentOf(memory, sensor.scale);
  const batch = batchOf(fleet, device.settings!);
  const references = trustedPoints(present.pairs, sensor.resolutionC);
  const own = isWide(references) ? references : [...references, ...linePoints(sensor, references)];

  // One measured point and the chip maker's calibration point give a slope, which serves until a wider range is seen.
  const { chipPointC } = sensor.circuit;
  const needsSlope = chipPointC !== undefined && own.length > 0 && !isWide(own);
  const chip = needsSlope ? [{ tempC: chipPointC, errorC: 0, varianceC2: SIGMA_C.chip ** 2 }] : [];
  const error = fitSensorUnit(batch, device.key, [...own, ...chip]);
  return {
    sensor,
    present,
    batch,
    method: isWide(own) ? 'device-curve' : own.length > 0 ? 'fleet-offset' : 'fleet-curve',
    error,
    truth: references.length + batch.units > 0 ? corrected(sensor.nominal, error) : sensor.factory,
  };
}

/** The unit's codes at true temperatures; undefined where the profile has no sensor. */
export function sensorCalibration(situation: SensorSituation): SensorCalibration | undefined {
  const estimate = estimateSensor(situation);
  if (!estimate) return undefined;
  const { sensor, present, method, error, truth } = estimate;
  const { codes, vdd: usualVdd } = sensor.circuit;
  const vdd = usualVdd && roundTo(present.habits.vdd || usualVdd, 4);
  const toFitC = mapBetween(truth, sensor.factory);
  const curve = CURVE_GRID_C.map((tempC) => {
    const adc = truth.toCode(tempC, vdd);
    return {
      tempC,
      adc: roundTo(
        clamp(Number.isNaN(adc) ? sensor.factory.toCode(tempC, vdd) : adc, codes.lowest, codes.highest),
        2,
      ),
      sigmaC: roundTo(sensorSigmaC(error, tempC), 3),
      factoryErrorC: roundTo((toFitC?.(tempC) ?? tempC) - tempC, 3),
    };
  });
  return { method, ...(vdd && { vdd }), curve };
}

/** A crystal's curve by true temperature is no surer than the sensor's, which has the same temperatures. */
export function withSensorDoubt(crystal: readonly CrystalPoint[], sensor: SensorCalibration): CrystalPoint[] {
  return crystal.map((point, index) => {
    const [colder, warmer] = [crystal[index - 1] ?? point, crystal[index + 1] ?? point];
    const ppmPerC = (warmer.errorPpm - colder.errorPpm) / (warmer.tempC - colder.tempC);
    return {
      ...point,
      sigmaPpm: roundTo(Math.hypot(point.sigmaPpm, ppmPerC * sensor.curve[index]!.sigmaC), 3),
    };
  });
}

/** Undefined where nothing shows the fit scale to be off. */
export function scaleErrorOf(situation: SensorSituation): ScaleError | undefined {
  const estimate = estimateSensor(situation);
  const toFitC = estimate && mapBetween(estimate.truth, estimate.sensor.factory);
  return toFitC && { errorC: toFitC(ROOM_C) - ROOM_C, own: estimate.method !== 'fleet-curve' };
}

/** From a true temperature to the fit scale. */
export function fromTrueC(situation: SensorSituation): TemperatureMap | undefined {
  const estimate = estimateSensor(situation);
  return estimate && mapBetween(estimate.truth, estimate.sensor.factory);
}

/** From the fit scale to true temperature. */
export function toTrueC(situation: SensorSituation): TemperatureMap | undefined {
  const estimate = estimateSensor(situation);
  return estimate && mapBetween(estimate.sensor.factory, estimate.truth);
}
