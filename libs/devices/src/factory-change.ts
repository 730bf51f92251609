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

function faultOf(settings: SensorSettings | undefined, constants: Constants): InputError | undefined {
  try {
    if (constants) checkSensorFactory(settings, constants);
    return undefined;
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** A unit's constants come from one calibration. Half of one and half of another would misread, and look sound. */
function requireWholeCalibration(
  stored: NonNullable<Constants>,
  change: NonNullable<FactoryChange['sensor']>,
) {
  const names = Object.keys(stored);
  const changed = names.find((name) => change[name] !== undefined && change[name] !== stored[name]);
  const absent = names.filter((name) => change[name] === undefined);
  if (changed !== undefined && absent.length > 0)
    throw new InputError(
      `factory.sensor.${changed}`,
      `was calibrated together with the stored ${absent.join(', ')}: to change it, give each of them a value or null`,
    );
}

function changedSensor(
  stored: Constants,
  change: FactoryChange['sensor'],
  settings?: SensorSettings,
): Constants {
  if (change === null) return undefined;
  const storedFault = faultOf(settings, stored);
  if (change === undefined) {
    if (!storedFault) return stored;
    throw new InputError(
      storedFault.field,
      `${storedFault.reason}. The stored constants do not suit the profile: send others, or null as factory.sensor`,
    );
  }
  // Constants of another part cannot be added to.
  const kept = storedFault ? {} : (stored ?? {});
  requireWholeCalibration(kept, change);
  const constants = parseInput(sensorFactorySchema, merged(kept, change), 'factory.sensor');
  checkSensorFactory(settings, constants);
  return Object.keys(constants).length > 0 ? constants : undefined;
}

/** The temperature belongs to the measurement: it goes with it, and cannot be moved from under it. */
function changedTempC(stored: Factory, { errorPpm, tempC }: FactoryChange): FactoryChange['tempC'] {
  if (tempC === undefined) return errorPpm === null ? null : undefined;
  const isMeasured = stored.errorPpm !== undefined && stored.tempC !== undefined;
  if (isMeasured && errorPpm === undefined && tempC !== stored.tempC)
    throw new InputError(
      'factory.tempC',
      `must come with factory.errorPpm, since the stored error was measured at ${stored.tempC} C`,
    );
  return tempC;
}

/** A unit's factory data after a registration. Throws an `InputError` if the result is not sound for its `sensor`. */
export function changeFactory(
  stored: Factory,
  change: FactoryChange | null | undefined,
  sensor: SensorSettings | undefined,
): Factory {
  if (change === null) return {};
  return merged(stored, {
    ...change,
    tempC: changedTempC(stored, change ?? {}),
    sensor: changedSensor(stored.sensor, change?.sensor, sensor) ?? null,
  });
}
