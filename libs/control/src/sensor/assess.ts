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
  estimateSensor,
  firmwareConversion,
  ignoresConstants,
  presentOf,
  readSection,
  sameConstants,
  withinRails,
  writeSection,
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
  /** What any update should carry now: the current section, or the factory's, unless a change is worth it. */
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

function improve(
  estimate: SensorEstimate,
  inForce: Conversion,
): Pick<SensorAssessment, 'section' | 'reason'> | undefined {
  const { sensor, batch, truth, method } = estimate;
  if (method === 'fleet-curve' && batch.units > 0 && batch.units < leastUnits) return undefined;
  if (truth === inForce || sureChangeC(estimate, inForce, truth) === 0) return undefined;
  const section = writeSection(sensor, truth);
  // The form may be unable to follow the curve any better than it does already.
  const changeC = section ? sureChangeC(estimate, inForce, firmwareConversion(sensor, section)) : 0;
  if (changeC === 0) return undefined;
  return {
    section,
    reason: `New sensor constants, from ${GROUNDS[method]}, correct readings by up to ${changeC.toFixed(1)} C.`,
  };
}

/** The sensor's faults, and the constants that its firmware should hold. `current` is on offer or in force. */
export function assessSensor(
  situation: SensorSituation & { current: SensorSection | undefined },
): SensorAssessment {
  const { current } = situation;
  const estimate = estimateSensor(situation);
  const findings = faultFindings(estimate?.present ?? presentOf(situation.memory, undefined));
  if (!estimate) return { worthSending: false, findings };

  const { sensor, present } = estimate;
  const suits = readSection(sensor, current) !== undefined;
  if (sensor.refusal) {
    const message = `${sensor.refusal}. The profile's constants stand in, and no new ones are sent.`;
    findings.push({ type: 'sensor-constants', message });
    return { section: suits ? current : undefined, worthSending: false, findings };
  }

  const ignored = ignoresConstants(present, present.lastMs + 1);
  if (ignored) findings.push({ type: 'sensor-constants', message: IGNORED });
  const improved = findings.length === 0 && improve(estimate, firmwareConversion(sensor, current));
  if (improved) return { ...improved, worthSending: true, findings };
  if (suits && !ignored) return { section: current, worthSending: false, findings };

  const section = writeSection(sensor, sensor.factory);
  if (!current || (suits && section && sameConstants(current.constants, section.constants)))
    return { section, worthSending: false, findings };
  return {
    section,
    worthSending: true,
    reason: ignored ? IGNORED : "The profile's sensor settings changed.",
    findings,
  };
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
