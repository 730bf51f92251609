// Checks constants, as firmware would evaluate them, before they are sent.
import { COLDEST_C, ESTIMATOR, HOTTEST_C, temperatureGridC } from '#calibration';
import { FORMS, readSection, withinRails, writeSection } from './forms.js';
import { SENSOR_FORMS, type Conversion, type SensorForm } from './part.js';
import type { Sensor } from './sensor.js';
import type { SensorSection } from './types.js';

const { misreadsC: LIMIT_C } = ESTIMATOR.sensor;

/** A table errs most inside its widest segments, and any that could err by `LIMIT_C` spans many of these. */
const PROBES_C = temperatureGridC(1);

/** The place where firmware is furthest off. */
export interface Misreading {
  tempC: number;
  /** What firmware reads there, minus `tempC`. */
  errorC: number;
}

/** Undefined if no reading from -40 to 85 C is off by more than the limit and by more than one code. */
function worstOf(
  { circuit }: Sensor,
  readC: (code: number) => number,
  exact: Conversion,
): Misreading | undefined {
  const { step = 1 } = circuit.codes;
  let worst: Misreading | undefined;
  for (const probeC of PROBES_C) {
    const code = step * Math.round(exact.toCode(probeC) / step);
    if (!withinRails(circuit, code)) continue;
    const tempC = exact.toC(code);
    const errorC = readC(code) - tempC;
    if (!(Math.abs(errorC) > Math.abs(worst?.errorC ?? LIMIT_C))) continue;
    const codeC = Math.abs(exact.toC(code + step / 2) - exact.toC(code - step / 2));
    if (Math.abs(errorC) > codeC) worst = { tempC, errorC };
  }
  return worst;
}

/** Where a section that `readSection` accepts is badly off, if it is. */
export function misreadingOf(
  sensor: Sensor,
  section: SensorSection,
  exact: Conversion,
): Misreading | undefined {
  const conversion = readSection(sensor, section)!;
  const form = FORMS[section.form];
  return worstOf(sensor, (code) => form.evaluate?.(section.constants, code) ?? conversion.toC(code), exact);
}

/** A unit with constants of its own has left the profile's rows behind. */
function missedRow({ circuit, factory, nominal }: Sensor): Misreading | undefined {
  if (factory !== nominal) return undefined;
  return circuit.fittedTo
    ?.filter(({ tempC, adc }) => tempC >= COLDEST_C && tempC <= HOTTEST_C && withinRails(circuit, adc))
    .map(({ tempC, adc }) => ({ tempC, errorC: nominal.toC(adc) - tempC }))
    .filter(({ errorC }) => Math.abs(errorC) > LIMIT_C)
    .sort((one, other) => Math.abs(other.errorC) - Math.abs(one.errorC))[0];
}

export function describeMisreading({ tempC, errorC }: Misreading): string {
  const side = errorC > 0 ? 'high' : 'low';
  return `read ${tempC.toFixed(1)} C as ${(tempC + errorC).toFixed(1)} C, which is ${Math.abs(errorC).toFixed(1)} C too ${side}`;
}

/** Names the other forms that were tried and would serve. */
function remedy(sensor: Sensor, exact: Conversion): string {
  const serves = (form: SensorForm) => {
    const section = !FORMS[form].obstacle(sensor.circuit) && writeSection({ ...sensor, form }, exact);
    return section && !misreadingOf(sensor, section, exact);
  };
  const forms = SENSOR_FORMS.filter((form) => form !== sensor.form && serves(form));
  const remedies = [
    ...(forms.length > 0 ? [`set sensor.form to ${forms.join(' or ')}, with firmware to match`] : []),
    sensor.form === 'equation'
      ? "check the unit's reference readings"
      : `change the circuit so that ${COLDEST_C} to ${HOTTEST_C} C lies further inside the ADC's range and spans more of it`,
  ];
  return `To mend this, ${remedies.join(', or ')}.`;
}

/** Constants that may be sent, or else whole sentences on why there are none and what would mend that. */
export type Checked =
  | { section: SensorSection; misreading?: Misreading; fault?: undefined }
  | { section?: undefined; fault: string };

/**
 * The section for a conversion, unless it is badly off. One that is still nearer than the factory constants are
 * passes, with its `misreading`: a straight line for a bowed sensor is better than no calibration.
 */
export function checkedSection(sensor: Sensor, exact: Conversion): Checked {
  const subject = `In the form ${sensor.form}, the sensor's constants`;
  const section = writeSection(sensor, exact);
  if (!section)
    return { fault: `${subject} cannot cover ${COLDEST_C} to ${HOTTEST_C} C. ${remedy(sensor, exact)}` };
  const misreading = misreadingOf(sensor, section, exact);
  if (!misreading) return { section };
  const uncorrected = worstOf(sensor, (code) => sensor.factory.toC(code), exact);
  if (uncorrected && Math.abs(uncorrected.errorC) > Math.abs(misreading.errorC))
    return { section, misreading };
  return { fault: `${subject} would ${describeMisreading(misreading)}. ${remedy(sensor, exact)}` };
}

function checkFactory(sensor: Sensor): Checked {
  const row = missedRow(sensor);
  if (!row) return checkedSection(sensor, sensor.factory);
  return {
    fault: `The polynomial that is fitted to sensor.table would ${describeMisreading(row)}. To mend this, check the table's rows, or use the part ntc for a thermistor that is not linear.`,
  };
}

// Units with no constants of their own share their profile's `Sensor`, and so this result.
const checked = new WeakMap<Sensor, Checked>();

/** The factory constants in the profile's form. With a `fault`, no new constants at all are sent to the unit. */
export function checkedFactorySection(sensor: Sensor): Checked {
  if (!checked.has(sensor)) checked.set(sensor, checkFactory(sensor));
  return checked.get(sensor)!;
}
