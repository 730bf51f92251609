import { InputError, temperatureGridC } from '#calibration';
import { parseInput } from '../input/parse.js';
import type { Circuit, Constants, Conversion, SensorForm, SensorPart } from './part.js';
import { SENSOR_PARTS } from './registry.js';
import type { SensorDevice, SensorFactory, SensorSettings } from './types.js';

/** One unit's sensor, as its profile and its factory constants describe it. */
export interface Sensor {
  part: SensorPart;
  circuit: Circuit;
  form: SensorForm;
  /** Under the circuit's nominal constants. Errors are measured from here, so that units can be compared. */
  nominal: Conversion;
  /** Under the constants with which the unit left the factory. What it gives is the fit scale. */
  factory: Conversion;
  constants: Constants;
  /** Where the production line made it read true. */
  calibratedAtC: number[];
  /** One step of the code at room temperature. */
  resolutionC: number;
  /** A fingerprint of `nominal`. It reveals stored errors that were measured from another conversion. */
  scale: number;
  /** Why the unit's factory constants were set aside, if they were. */
  refusal?: string;
}

const PROBES_C = temperatureGridC(25);

/** Whether the code moves one way through the industrial range, and is within the ADC's at room temperature. */
export function isWorkable({ codes }: Circuit, conversion: Conversion): boolean {
  const probes = PROBES_C.map((tempC) => conversion.toCode(tempC));
  const direction = probes.at(-1)! - probes[0]!;
  const roomCode = conversion.toCode(25);
  return (
    roomCode > codes.lowest &&
    roomCode < codes.highest &&
    probes.slice(1).every((code, index) => (code - probes[index]!) * direction > 0 && Number.isFinite(code))
  );
}

function assemble(settings: SensorSettings, factory: SensorFactory): Sensor {
  const part = SENSOR_PARTS.find(({ name }) => name === settings.part)!;
  const known = parseInput(part.factory, factory);
  const circuit = part.open(settings, known);
  // A constant that only repeats the design's is no measurement of the unit.
  const given = Object.entries(known).filter(
    ([name, value]) => name in part.constants.shape && value !== circuit.nominal[name],
  );
  const foreign = given.find(([name]) => circuit.nominal[name] === undefined);
  if (foreign)
    throw new InputError(foreign[0], `is not among this design's ${Object.keys(circuit.nominal).join(', ')}`);

  const own = Object.fromEntries(given) as Constants;
  const constants = { ...circuit.nominal, ...own };
  const nominal = circuit.convert(circuit.nominal);
  const conversion = given.length > 0 ? circuit.convert(constants) : nominal;
  if (!isWorkable(circuit, nominal) || !isWorkable(circuit, conversion))
    throw new InputError('', "must give codes that follow the temperature, within the ADC's range at 25 C");
  return {
    part,
    circuit,
    form: settings.form ?? (circuit.tabulated ? 'table' : 'equation'),
    nominal,
    factory: conversion,
    constants,
    calibratedAtC: circuit.calibratedAtC(own),
    resolutionC: (circuit.codes.step ?? 1) / Math.abs(nominal.toCode(25.5) - nominal.toCode(24.5)),
    scale: Math.fround(nominal.toCode(0) + Math.PI * nominal.toCode(70)),
  };
}

const designs = new WeakMap<SensorSettings, Sensor>();
const units = new WeakMap<SensorFactory, { design: Sensor; unit: Sensor }>();

/** A unit of which nothing is known but its profile. Refusals name a field of the settings, or none. */
export function designSensor(settings: SensorSettings): Sensor {
  if (!designs.has(settings)) designs.set(settings, assemble(settings, {}));
  return designs.get(settings)!;
}

/** Refuses factory constants that do not suit the part, naming the field under `root`. */
export function unitSensor(
  settings: SensorSettings,
  factory: SensorFactory | undefined,
  root: string,
): Sensor {
  if (!factory) return designSensor(settings);
  try {
    return assemble(settings, factory);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(error.field ? `${root}.${error.field}` : root, error.reason);
  }
}

/** For registration: throws an `InputError` if the constants do not suit the profile's part. */
export function checkSensorFactory(
  settings: SensorSettings | undefined,
  factory: SensorFactory | undefined,
): void {
  if (settings) unitSensor(settings, factory, 'factory.sensor');
}

/** Never throws: a profile may have changed its part since the device was registered. */
export function deviceSensor({ settings, factory }: SensorDevice): Sensor | undefined {
  const design = settings && designSensor(settings);
  if (!design || !factory) return design;
  const cached = units.get(factory);
  if (cached?.design === design) return cached.unit;

  let unit: Sensor;
  try {
    unit = unitSensor(settings, factory, 'factory.sensor');
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    unit = { ...design, refusal: error.message };
  }
  units.set(factory, { design, unit });
  return unit;
}
