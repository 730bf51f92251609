import { InputError } from '#calibration';
import { z } from 'zod';
import { calculator } from '../../calculator.js';
import { heldConstants, writeSection } from '../forms.js';
import { checkedFactorySection } from '../misreading.js';
import type { CodePoint } from '../part.js';
import { unitSensor, type Sensor } from '../sensor.js';
import { sensorFactorySchema, sensorSectionSchema } from '../types.js';
import { codeOf, readingShape, tempCSchema, unitShape } from './unit.js';

const sensorCalibrateRequestSchema = z.strictObject({
  ...unitShape,
  points: z
    .array(z.strictObject({ tempC: tempCSchema, ...readingShape }))
    .min(1)
    .max(2000)
    .describe('One point gives the offset; more give the slope, and what else the constants can hold'),
});

const lineCalibrationSchema = z
  .object({
    factory: sensorFactorySchema.describe("To register as the device's `factory.sensor`"),
    section: sensorSectionSchema,
    residualsC: z
      .array(z.number())
      .describe('What the new constants read at each point, minus its temperature'),
    maxErrorC: z.number(),
    warnings: z.array(z.string()).describe('Why `section` would misread in firmware, if it would'),
  })
  .meta({ id: 'SensorLineCalibration' });

type SensorCalibrateRequest = z.infer<typeof sensorCalibrateRequestSchema>;

function checkDistinct({ nominal }: Sensor, points: readonly CodePoint[]): void {
  if (points.length === 1) return;
  if (new Set(points.map(({ tempC }) => tempC)).size === 1)
    throw new InputError(
      'points',
      'must have two different temperatures; give repeats as `readings` of one point',
    );
  if (new Set(points.map(({ adc, vdd }) => nominal.toC(adc, vdd))).size === 1)
    throw new InputError('points', 'must have two different codes');
}

/** A production line's calibration of one unit, in the constants of the part's firmware. */
function calibrateSensor(request: SensorCalibrateRequest): z.infer<typeof lineCalibrationSchema> {
  const sensor = unitSensor(request.sensor, request.factory, 'factory');
  const points = request.points.map((point, index) => ({
    tempC: point.tempC,
    adc: codeOf(sensor, point, `points[${index}].`),
    vdd: point.vdd,
  }));
  checkDistinct(sensor, points);
  const factory = { ...request.factory, ...heldConstants(sensor.circuit.fit(points, sensor.constants)) };

  let calibrated: Sensor;
  try {
    calibrated = unitSensor(request.sensor, factory, 'constants');
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(
          'points',
          `lie too close together or run the wrong way for this part: the fitted ${error.message}`,
        )
      : error;
  }
  const section = writeSection(calibrated, calibrated.factory);
  const residualsC = points.map(({ tempC, adc, vdd }) => calibrated.factory.toC(adc, vdd) - tempC);
  if (!section || !residualsC.every(Number.isFinite))
    throw new InputError('points', 'give constants that firmware could not work with');
  const { fault } = checkedFactorySection(calibrated);
  return {
    factory,
    section,
    residualsC,
    maxErrorC: Math.max(...residualsC.map(Math.abs)),
    warnings: fault ? [fault] : [],
  };
}

export const sensorCalibrate = calculator({
  summary: "One unit's sensor constants from one, two or more production-line points",
  requestSchema: sensorCalibrateRequestSchema,
  answerSchema: lineCalibrationSchema,
  run: calibrateSensor,
});
