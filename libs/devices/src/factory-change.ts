import { InputError } from '#calibration';
import { z } from 'zod';
import { parseInput } from './input/parse.js';
import { factorySchema, type Factory } from './profile.js';
import { checkSensorFactory, sensorFactorySchema, type SensorSettings } from './sensors/index.js';

const { errorPpm, tempC, correctionPpm } = factorySchema.shape;

export const factoryChangeSchema = z
  .strictObject({
    errorPpm: errorPpm.nullable(),
    tempC: tempC.nullable(),
    correctionPpm: correctionPpm.nullable(),
    sensor: z.record(sensorFactorySchema.keyType, sensorFactorySchema.valueType.nullable()).nullish(),
  })
  .meta({ id: 'FactoryChange', description: 'An absent member stays as it is stored, and null removes it' });

type FactoryChange = z.infer<typeof factoryChangeSchema>;
type Constants = Factory['sensor'];

function merged<Members extends object>(
  stored: Members,
  change: { [Name in keyof Members]?: Members[Name] | null },
): Members {
  const sent = Object.entries(change).filter(([, value]) => value !== undefined);
  const members = Object.entries({ ...stored, ...Object.fromEntries(sent) });
  return Object.fromEntries(members.filter(([, value]) => value != null)) as Members;
}

function suits(settings: SensorSettings | undefined, constants: Constants): boolean {
  try {
    checkSensorFactory(settings, constants);
    return true;
  } catch (error) {
    if (error instanceof InputError) return false;
    throw error;
  }
}

function changedSensor(
  stored: Constants,
  change: FactoryChange['sensor'],
  settings?: SensorSettings,
): Constants {
  if (change === null) return undefined;
  // Constants of another part cannot be added to.
  const kept = stored && suits(settings, stored) ? stored : {};
  const constants = parseInput(sensorFactorySchema, merged(kept, change ?? {}), 'factory.sensor');
  return Object.keys(constants).length > 0 ? constants : undefined;
}

/** A unit's factory data after a registration. Throws an `InputError` if the result is not sound for its `sensor`. */
export function changeFactory(
  stored: Factory,
  change: FactoryChange | null | undefined,
  sensor: SensorSettings | undefined,
): Factory {
  if (change === null) return {};
  const factory = change
    ? merged(stored, {
        ...change,
        // The temperature belongs to the measurement, and goes with it.
        ...(change.errorPpm === null && { tempC: change.tempC ?? null }),
        sensor: changedSensor(stored.sensor, change.sensor, sensor) ?? null,
      })
    : stored;
  if (factory.sensor) checkSensorFactory(sensor, factory.sensor);
  return factory;
}
