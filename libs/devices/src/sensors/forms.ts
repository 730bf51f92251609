import {
  COLDEST_C,
  evaluatePiecewise,
  HOTTEST_C,
  InputError,
  interpolate,
  piecewiseEndPointsFor,
  temperatureGridC,
} from '#calibration';
import type { Circuit, Constants, Conversion, SensorForm } from './part.js';
import { isWorkable, type Sensor } from './sensor.js';
import { roundTo } from './solve.js';
import type { SensorSection } from './types.js';

type Held = SensorSection['constants'];

/** One way for firmware to hold a calibration. */
interface Form {
  /** Why it cannot serve this circuit, if it cannot. */
  obstacle(circuit: Circuit): string | undefined;
  write(sensor: Sensor, wanted: Conversion): Held;
  /** What firmware then computes; undefined if the constants are another design's. */
  read(sensor: Sensor, held: Held): Conversion | undefined;
  /** The temperature of a whole code to the bit, where firmware's integers depart from `read`. */
  evaluate?(held: Held, code: number): number;
}

const STEP_C = 5;
const GRID_C = temperatureGridC(STEP_C);
/** The binary form of an update carries this many digits. */
const DIGITS = 9;

/** An AN942 output stands for `zeroC + output / countsPerC`. */
const AN942_SCALE = { zeroC: -128, countsPerC: 128 };
export const AN942_BITS = [10, 12, 14];

export function heldConstants(constants: Constants): Record<string, number> {
  return Object.fromEntries(
    Object.entries(constants).flatMap(([name, value]) =>
      value === undefined ? [] : [[name, Number(value.toPrecision(DIGITS))]],
    ),
  );
}

/** Whatever the order of their names, which the database does not keep. */
export function sameConstants(one: Held, other: Held): boolean {
  return Object.keys({ ...one, ...other }).every((name) => String(one[name]) === String(other[name]));
}

function between(codes: readonly number[], tempsC: readonly number[]): Conversion {
  return {
    toC: (adc) => interpolate(codes, tempsC, adc),
    toCode: (tempC) => interpolate(tempsC, codes, tempC),
  };
}

const needsSteadySupply = ({ vdd }: Circuit) => (vdd === undefined ? undefined : 'needs a regulated supply');

export const needsAn942Bits = ({ bits = 0 }: Circuit): string | undefined =>
  AN942_BITS.includes(bits) ? undefined : 'needs an ADC of 10, 12 or 14 bits';

export function an942Constants(
  bits: number,
  toC: (adc: number) => number,
  [minC, maxC] = [COLDEST_C, HOTTEST_C],
) {
  const { zeroC, countsPerC } = AN942_SCALE;
  const outputOf = (tempC: number) => (tempC - zeroC) * countsPerC;
  return {
    bits,
    zeroC,
    countsPerC,
    endPoints: piecewiseEndPointsFor((adc) => outputOf(toC(adc)), bits, [outputOf(minC), outputOf(maxC)]),
  };
}

export const FORMS: Record<SensorForm, Form> = {
  equation: {
    obstacle: ({ tabulated }) => (tabulated ? 'cannot hold an R-T table' : undefined),
    write({ circuit, constants, factory }, wanted) {
      if (wanted === factory) return heldConstants(constants);
      const points = GRID_C.map((tempC) => ({ tempC, adc: wanted.toCode(tempC) }));
      return heldConstants(
        circuit.fit(
          points.filter(({ adc }) => withinRails(circuit, adc)),
          constants,
        ),
      );
    },
    read({ part, circuit }, held) {
      const { data } = part.constants.safeParse(held);
      return data && circuit.convert(data as Constants);
    },
  },
  table: {
    obstacle: needsSteadySupply,
    write: (_, wanted) => ({
      startC: COLDEST_C,
      stepC: STEP_C,
      codes: GRID_C.map((tempC) => roundTo(wanted.toCode(tempC), 0)),
    }),
    read(_, { codes }) {
      const distinct = Array.isArray(codes) && new Set(codes).size === GRID_C.length;
      return distinct ? between(codes, GRID_C) : undefined;
    },
  },
  an942: {
    obstacle: (circuit) => needsAn942Bits(circuit) ?? needsSteadySupply(circuit),
    write: ({ circuit }, wanted) => an942Constants(circuit.bits!, (adc) => wanted.toC(adc)),
    read({ circuit }, { bits, endPoints }) {
      if (bits !== circuit.bits || !Array.isArray(endPoints)) return undefined;
      return between(
        endPoints.map((_, index) => (index * 2 ** circuit.bits!) / (endPoints.length - 1)),
        endPoints.map((output) => AN942_SCALE.zeroC + output / AN942_SCALE.countsPerC),
      );
    },
    evaluate: ({ bits, endPoints }, code) =>
      AN942_SCALE.zeroC +
      evaluatePiecewise(endPoints as number[], bits as number, code) / AN942_SCALE.countsPerC,
  },
};

/** A code at a rail says only that the input is there or beyond. */
export const withinRails = ({ codes }: Circuit, adc: number): boolean =>
  adc > codes.lowest && adc < codes.highest;

/** What firmware computes under a section of any form; undefined if the section was not made for this circuit. */
export function readSection(sensor: Sensor, section: SensorSection | undefined): Conversion | undefined {
  if (section?.part !== sensor.part.name) return undefined;
  const conversion = FORMS[section.form].read(sensor, section.constants);
  return conversion && isWorkable(sensor.circuit, conversion) ? conversion : undefined;
}

/** The section that comes nearest to a wanted conversion; undefined if firmware could not work with it. */
export function writeSection(sensor: Sensor, wanted: Conversion): SensorSection | undefined {
  const { part, form } = sensor;
  try {
    const section = { part: part.name, form, constants: FORMS[form].write(sensor, wanted) };
    return readSection(sensor, section) && section;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
