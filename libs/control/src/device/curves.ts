import {
  chargerCalibration,
  chargerCalibrationSchema,
  clockCalibration,
  clockCalibrationSchema,
  fromTrueC,
  sensorCalibration,
  sensorCalibrationSchema,
  toTrueC,
  withSensorDoubt,
} from '#devices';
import { z } from 'zod';
import type { ClockAssessment } from '../clock/assess.js';
import { updateInForce, type DeviceRecord } from '../record.js';
import { clockDevice, sensorSituation, trimEvents } from './situations.js';

export const curvesSchema = z
  .object({
    rtc: clockCalibrationSchema,
    sensor: sensorCalibrationSchema.optional(),
    charger: chargerCalibrationSchema.optional(),
  })
  .meta({ id: 'Calibration' });
export type Curves = z.infer<typeof curvesSchema>;

/** The device's curves, from its own data and what its profile has learned by now. `clock` saves estimating again. */
export function curvesOf(record: DeviceRecord, clock?: ClockAssessment): Curves {
  const { state, profile } = record;
  const { charger } = profile.settings;
  const sensor = sensorSituation(record);
  const toFitC = fromTrueC(sensor);
  const rtc =
    clock?.calibration(toFitC) ??
    clockCalibration({
      device: clockDevice(record),
      events: trimEvents(record),
      memory: state.clockMemory ?? undefined,
      fleet: profile.crystal?.fleet,
      fromTrueC: toFitC,
    });
  const sensorCurve = sensorCalibration(sensor);
  return {
    rtc: toFitC && sensorCurve ? { ...rtc, curve: withSensorDoubt(rtc.curve, sensorCurve) } : rtc,
    sensor: sensorCurve,
    charger:
      charger &&
      chargerCalibration({
        settings: charger,
        memory: state.chargerMemory ?? undefined,
        current: updateInForce(record)?.config.charger,
        toTrueC: toTrueC(sensor),
      }),
  };
}
