import type { SensorBatch } from '#calibration';
import { z } from 'zod';
import { SENSOR_FORMS, type SensorForm } from './part.js';

/** A profile's `sensor` section. The other fields are the part's own. */
export interface SensorSettings {
  part: string;
  form?: SensorForm;
  [setting: string]: unknown;
}

/** It is checked against a part by `checkSensorFactory`, since only the profile says which part it is for. */
export const sensorFactorySchema = z
  .record(
    z.string().regex(/^[a-z][a-z\d]{0,19}$/i),
    z.union(
      [z.number(), z.string().regex(/^\w{1,40}$/)],
      'must be a number, or a word of hexadecimal digits',
    ),
  )
  .refine((constants) => Object.keys(constants).length <= 10, 'must have at most 10 entries')
  .meta({
    id: 'SensorFactory',
    description: "One unit's sensor constants, which GET /v1/parts describes under the part's `factory`",
  });

export const sensorSectionSchema = z
  .object({
    part: z.string(),
    form: z
      .enum(SENSOR_FORMS)
      .describe("As the profile's `sensor.form`, unless the device keeps constants from before that changed"),
    constants: z
      .record(z.string(), z.union([z.number(), z.array(z.number())]))
      .describe(
        "For `equation`, those of the part's formula in GET /v1/parts. For `table`: `startC`, `stepC` and `codes`. " +
          'For `an942`: `bits`, `zeroC`, `countsPerC` and `endPoints`',
      ),
  })
  .meta({
    id: 'SensorSection',
    description: 'All that firmware needs to turn a raw code into a temperature',
  });

export const sensorCalibrationSchema = z
  .object({
    method: z.enum(['fleet-curve', 'fleet-offset', 'device-curve']),
    vdd: z.number().optional().describe('The supply for which the codes hold, where that matters'),
    curve: z.array(
      z.object({
        tempC: z.number().describe('True temperature'),
        adc: z.number().describe("The code that it gives, held to the ADC's range"),
        sigmaC: z.number(),
        factoryErrorC: z.number().describe('What the factory constants read there, minus the truth'),
      }),
    ),
  })
  .meta({ id: 'SensorCalibration' });

export type SensorFactory = z.infer<typeof sensorFactorySchema>;
export type SensorSection = z.infer<typeof sensorSectionSchema>;
export type SensorCalibration = z.infer<typeof sensorCalibrationSchema>;

export interface SensorDevice {
  /** Tells a profile's devices apart, so that none learns from its own data twice. */
  key: number;
  /** Without them, `tempC` is screened for faults and nothing is calibrated. */
  settings?: SensorSettings;
  factory?: SensorFactory;
}

export interface SensorSample {
  atMs: number;
  tempC?: number;
  adc?: number;
  vdd?: number;
  refTempC?: number;
  errorPpm?: number;
}

/** An update that took effect, or may have, with the times of a `TrimEvent`. */
export interface SensorEvent {
  version: number;
  section?: SensorSection;
  applied: boolean;
  earliestMs: number;
  latestMs: number;
}

/** The summary of a device's readings so far. Opaque, versioned, and bounded in size. */
export type SensorMemory = Uint8Array;

/** What a profile has learned of its sensors. Plain JSON. */
export interface FleetSensor extends SensorBatch {
  /** The `scale` of the design that it was learned for. */
  scale: number;
}

export interface SensorSituation {
  device: SensorDevice;
  memory: SensorMemory | undefined;
  fleet: FleetSensor | undefined;
}
