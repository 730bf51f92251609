import {
  CURVE_GRID_C,
  lastingFault,
  sensorErrorC,
  sensorSigmaC,
  type SensorFault,
  type SensorWatch,
} from '#calibration';
import {
  batchOf,
  checkedFactorySection,
  checkedSection,
  describeMisreading,
  estimateSensor,
  firmwareConversion,
  ignoresConstants,
  misreadingOf,
  presentOf,
  readSection,
  sameConstants,
  withinRails,
  type Conversion,
  type Finding,
  type FleetSensor,
  type SensorEstimate,
  type SensorSection,
  type SensorSettings,
  type SensorSituation,
} from '#devices';
import { CONTROLLER } from '../tuning.js';

const { worthC, leastUnits, averageSigmas, replan } = CONTROLLER.sensor;

const SYMPTOMS: Record<SensorFault, string> = {
  rail: "gives codes at an end of the ADC's range, as an open or shorted one does",
  sentinel: 'gives values that cannot be temperatures, as an open or shorted one or a fault code does',
  stuck: 'is stuck at one value',
  jump: 'has jumped further than its surroundings can, and no reference confirms it',
};

const GROUNDS = {
  'device-curve': 'its own curve',
  'fleet-offset': "the profile's shape and its own offset",
  'fleet-curve': "the profile's average",
};

const IGNORED =
  'Firmware acks new sensor constants but reports by its factory ones, so updates keep to those.';

export interface SensorAssessment {
  /** What any update should carry now: the current section, or the factory's, unless a change is worth it or held back. */
  section?: SensorSection;
  worthSending: boolean;
  reason?: string;
  findings: Finding[];
}

function faultFindings({ watch }: { watch: SensorWatch }): Finding[] {
  const lasting = lastingFault(watch);
  if (!lasting) return [];
  const since = new Date(lasting.sinceMs).toISOString().replace(/T(\d\d:\d\d).*/, ' $1 UTC');
  const message = `The temperature sensor ${SYMPTOMS[lasting.fault]}. Its faulty readings since ${since} are kept out of the fits.`;
  return [{ type: 'sensor-fault', message }];
}

/** The most by which going from one conversion to another would change a reading, where that exceeds the doubt. */
function sureChangeC(estimate: SensorEstimate, from: Conversion, to: Conversion): number {
  const { sensor, batch, method, error, truth } = estimate;
  const changesC = CURVE_GRID_C.map((tempC) => {
    const adc = truth.toCode(tempC);
    if (!withinRails(sensor.circuit, adc)) return 0;
    // The spread between units is no reason to withhold their average from one of them.
    const doubtC =
      method === 'fleet-curve'
        ? averageSigmas * sensorSigmaC(batch.average, tempC)
        : sensorSigmaC(error, tempC);
    const changeC = Math.abs(to.toC(adc) - from.toC(adc));
    return changeC > Math.max(worthC, sensor.resolutionC / 2, doubtC) ? changeC : 0;
  });
  return Math.max(...changesC);
}

const constantsFinding = (message: string): Finding => ({ type: 'sensor-constants', message });

const isSame = (one: SensorSection | undefined, other: SensorSection | undefined) =>
  one && other ? sameConstants(one.constants, other.constants) : one === other;

/** Better constants than those in force, or the `fault` for which they are held back; nothing if none are needed. */
function improve(
  estimate: SensorEstimate,
  inForce: Conversion,
): Pick<SensorAssessment, 'section' | 'reason'> & { fault?: string } {
  const { sensor, batch, truth, method } = estimate;
  if (method === 'fleet-curve' && batch.units > 0 && batch.units < leastUnits) return {};
  if (truth === inForce || sureChangeC(estimate, inForce, truth) === 0) return {};
  const checked = checkedSection(sensor, truth);
  if (!checked.section) return checked;
  const { section, misreading } = checked;
  // The form may be unable to follow the curve any better than it does already.
  const changeC = sureChangeC(estimate, inForce, firmwareConversion(sensor, section));
  if (changeC === 0) return {};
  const rest = misreading ? ` In the form ${sensor.form} they still ${describeMisreading(misreading)}.` : '';
  return {
    section,
    reason: `New sensor constants, from ${GROUNDS[method]}, correct readings by up to ${changeC.toFixed(1)} C.${rest}`,
  };
}

/**
 * For a unit whose form cannot hold its circuit. Updates repeat the constants that it holds, if any, so that each
 * stays the whole state and a trim table is indexed by what firmware really computes.
 */
function holdBack(
  { sensor, truth }: SensorEstimate,
  fault: string,
  { current, held }: Sections,
): SensorAssessment {
  const section = readSection(sensor, held) && held;
  const misreading = section && misreadingOf(sensor, section, truth);
  const keeps = misreading
    ? `those that it was sent earlier, which ${describeMisreading(misreading)}`
    : 'its own';
  const findings = [
    constantsFinding(`${fault} Until then no new constants are sent, and the device keeps ${keeps}.`),
  ];
  if (!current || isSame(current, held)) return { section, worthSending: false, findings };
  return {
    section,
    worthSending: true,
    reason: 'The sensor constants that were on offer are held back.',
    findings,
  };
}

/** A table has its circuit built in, so one that no measurement explains was made for another, or made badly. */
function isOutdatedTable({ sensor, truth }: SensorEstimate, current: SensorSection): boolean {
  if (current.form === 'equation' || truth !== sensor.factory) return false;
  return !isSame(current, checkedFactorySection(sensor).section) && !!misreadingOf(sensor, current, truth);
}

interface Sections {
  /** On offer, or else in force. */
  current: SensorSection | undefined;
  /** What the device has taken, or may have. */
  held: SensorSection | undefined;
}

function assessConstants(estimate: SensorEstimate, sections: Sections, isFaulty: boolean): SensorAssessment {
  const { sensor, present } = estimate;
  const { current } = sections;
  const suits = current?.form === sensor.form && readSection(sensor, current) !== undefined;
  if (sensor.refusal) {
    const message = `${sensor.refusal}. The profile's constants stand in, and no new ones are sent.`;
    return {
      section: suits ? current : undefined,
      worthSending: false,
      findings: [constantsFinding(message)],
    };
  }

  const ignored = ignoresConstants(present, present.lastMs + 1);
  const factory = checkedFactorySection(sensor);
  if (!factory.section)
    return holdBack(estimate, factory.fault, ignored ? { current, held: undefined } : sections);

  const inForce = firmwareConversion(sensor, suits ? current : undefined);
  const { fault, ...improved } = ignored || isFaulty ? {} : improve(estimate, inForce);
  if (improved.section) return { ...improved, worthSending: true, findings: [] };
  const findings = ignored ? [constantsFinding(IGNORED)] : [];
  if (fault) findings.push(constantsFinding(`${fault} Until then its calibration is held back.`));
  if (suits && !ignored && !isOutdatedTable(estimate, current))
    return { section: current, worthSending: false, findings };

  const { section } = factory;
  if (!current || (suits && isSame(current, section))) return { section, worthSending: false, findings };
  const reason = suits
    ? "The sensor's table does not suit the profile's circuit."
    : "The profile's sensor settings changed.";
  return { section, worthSending: true, reason: ignored ? IGNORED : reason, findings };
}

/** The sensor's faults, and the constants that its firmware should hold. */
export function assessSensor(situation: SensorSituation & Sections): SensorAssessment {
  const estimate = estimateSensor(situation);
  const faults = faultFindings(estimate?.present ?? presentOf(situation.memory, undefined));
  if (!estimate) return { worthSending: false, findings: faults };
  const constants = assessConstants(estimate, situation, faults.length > 0);
  return { ...constants, findings: [...faults, ...constants.findings] };
}

/** Whether the profile's devices should be planned again. `before` is what it knew when they last were. */
export function fleetSensorMoved(
  before: FleetSensor | undefined,
  after: FleetSensor,
  settings: SensorSettings,
): boolean {
  const [was, is] = [batchOf(before, settings), batchOf(after, settings)];
  // An average that stays put but grows surer can also make a correction worth sending.
  const surer =
    is.units >= Math.max(leastUnits, replan.unitsRatio * was.units) ||
    (was.units < leastUnits && is.units >= leastUnits);
  return CURVE_GRID_C.some((tempC) => {
    const errorC = sensorErrorC(is.average, tempC);
    const movedC = Math.abs(errorC - sensorErrorC(was.average, tempC));
    const shapeC = Math.abs(
      errorC - is.average.termsC[0]! - sensorErrorC(was.average, tempC) + was.average.termsC[0]!,
    );
    const noiseC = Math.min(replan.mostNoiseC, replan.sigmas * sensorSigmaC(is.average, tempC));
    return (
      Math.max(movedC, shapeC) > Math.max(worthC * replan.worthShare, noiseC) ||
      (surer && Math.abs(errorC) > worthC)
    );
  });
}
