import {
  addPair,
  dropPair,
  ESTIMATOR,
  recordSensorFault,
  usualErrorC,
  watchSensor,
  type FaultSpan,
  type SensorFault,
} from '#calibration';
import type { TemperatureMap } from '../clock/types.js';
import { withinRails } from './forms.js';
import type { Checkpoint } from './memory.js';
import { firmwareConversion, mapBetween } from './scales.js';
import type { Sensor } from './sensor.js';
import type { SensorEvent, SensorSample } from './types.js';

const {
  plausibleC: PLAUSIBLE_C,
  reference: REFERENCE,
  alikeC: ALIKE_C,
  unheeded: UNHEEDED,
} = ESTIMATOR.sensor;

const { abs, fround } = Math;

const within = (tempC: number, rangeC: readonly [number, number]) => tempC >= rangeC[0] && tempC <= rangeC[1];

/** Whether firmware is taken to ignore the constants that it is sent. In time it gets another chance. */
export function ignoresConstants({ habits }: Checkpoint, atMs: number): boolean {
  return atMs > habits.unheededMs && atMs < habits.unheededMs + UNHEEDED.forMs;
}

function referenceOf({ refTempC }: SensorSample): number {
  return refTempC !== undefined && within(refTempC, PLAUSIBLE_C.reference) ? refTempC : NaN;
}

/** Puts one device's samples on its fit scale, and learns from them. */
export class SampleReader {
  private readonly toNominalC: TemperatureMap;
  private readonly maps = new Map<SensorEvent | undefined, TemperatureMap | undefined>();

  constructor(
    private readonly sensor: Sensor | undefined,
    private readonly events: readonly SensorEvent[],
  ) {
    this.toNominalC = (sensor && mapBetween(sensor.factory, sensor.nominal)) ?? ((tempC) => tempC);
  }

  /** The temperature that a sample shows by itself, or its fault. `state` may be that of any later time. */
  read(sample: SensorSample, state: Checkpoint): number | SensorFault | undefined {
    const { sensor } = this;
    const { atMs, tempC } = sample;
    let readC = tempC;
    let plausibleC: readonly [number, number] = PLAUSIBLE_C.reported;
    if (sensor && this.usesCode(sample, state)) {
      const adc = sensor.circuit.decode?.(sample.adc!) ?? sample.adc!;
      if (!withinRails(sensor.circuit, adc)) return 'rail';
      readC = sensor.factory.toC(adc, sample.vdd);
      plausibleC = PLAUSIBLE_C.converted;
    }
    if (readC === undefined) {
      // A device with no sensor of its own is fitted on its reference.
      const refC = atMs < state.habits.firstReadingMs ? referenceOf(sample) : NaN;
      return Number.isNaN(refC) ? undefined : refC;
    }
    if (!within(readC, plausibleC) && !(abs(readC - referenceOf(sample)) < REFERENCE.confirmsC))
      return 'sentinel';
    const asReported = !sensor || plausibleC === PLAUSIBLE_C.converted || ignoresConstants(state, atMs);
    return asReported ? readC : this.mapBack(readC, atMs);
  }

  /** Reads the next sample into `state`. */
  absorb(sample: SensorSample, state: Checkpoint, spans: FaultSpan[]): number | undefined {
    const { habits, watch } = state;
    const { atMs } = sample;
    const refC = referenceOf(sample);
    const byCode = this.usesCode(sample, state);
    const raw = byCode ? sample.adc : sample.tempC;
    state.lastMs = atMs;
    if (sample.vdd !== undefined) habits.firstSupplyMs = Math.min(habits.firstSupplyMs, atMs);
    if (raw !== undefined) habits.firstReadingMs = Math.min(habits.firstReadingMs, atMs);

    const tempC = this.read(sample, state);
    if (typeof tempC === 'string') return void recordSensorFault(watch, tempC, atMs);
    if (raw === undefined || tempC === undefined) {
      if (raw === undefined && atMs - watch.acceptedMs <= REFERENCE.pairsMs)
        this.pair(state, watch.acceptedC, refC);
      return tempC;
    }

    const wasStuck = watch.stuck;
    const onBench = sample.errorPpm !== undefined;
    const codeStepC = byCode ? this.sensor!.resolutionC : NaN;
    if (watchSensor(watch, { atMs, raw, tempC, refC, onBench, codeStepC }, spans)) {
      if (byCode && sample.vdd !== undefined) habits.vdd = fround(sample.vdd);
      if (!this.sensor) return tempC;
      const heeded = this.checkHeeded(sample, state, byCode ? tempC : undefined);
      if (byCode || (heeded && !this.inDoubt(atMs))) this.pair(state, tempC, refC);
    } else if (watch.stuck && !wasStuck) {
      state.pairs = dropPair(state.pairs, watch.flatRefC, this.toNominalC(watch.flatC) - watch.flatRefC);
    }
    return tempC;
  }

  /** Where the supply matters and the device reports it, a code that comes without it has no sure meaning. */
  private usesCode({ atMs, adc, vdd }: SensorSample, { habits }: Checkpoint): boolean {
    if (!this.sensor || adc === undefined) return false;
    return this.sensor.circuit.vdd === undefined || vdd !== undefined || atMs < habits.firstSupplyMs;
  }

  private pair(state: Checkpoint, tempC: number, refC: number): void {
    if (this.sensor && !Number.isNaN(refC))
      state.pairs = addPair(state.pairs, refC, this.toNominalC(tempC) - refC);
  }

  private inDoubt(atMs: number): SensorEvent | undefined {
    return this.events.findLast(({ earliestMs, latestMs }) => earliestMs < atMs && atMs < latestMs);
  }

  private inForce(atMs: number): SensorEvent | undefined {
    // A sample at exactly an acked time was taken just before the update. A sample that reported its version came
    // after.
    return this.events.findLast(
      ({ applied, earliestMs, latestMs }) => applied && earliestMs < atMs && latestMs <= atMs,
    );
  }

  private under(event: SensorEvent | undefined, reportedC: number): number {
    const sensor = this.sensor!;
    if (!this.maps.has(event))
      this.maps.set(event, mapBetween(firmwareConversion(sensor, event?.section), sensor.factory));
    return this.maps.get(event)?.(reportedC) ?? reportedC;
  }

  /** A reported temperature on the fit scale; undefined while it is unknown which constants made it. */
  private mapBack(reportedC: number, atMs: number): number | undefined {
    const certainC = this.under(this.inForce(atMs), reportedC);
    const possible = this.inDoubt(atMs);
    const possibleC = possible ? this.under(possible, reportedC) : certainC;
    return abs(possibleC - certainC) <= 2 * ALIKE_C ? (certainC + possibleC) / 2 : undefined;
  }

  /**
   * Whether a reported temperature follows the constants in force. Firmware that acks them and keeps its own would
   * otherwise be corrected again and again, and its table would slide away from the crystal.
   */
  private checkHeeded(sample: SensorSample, state: Checkpoint, fromCodeC: number | undefined): boolean {
    const { atMs, tempC } = sample;
    if (tempC === undefined || ignoresConstants(state, atMs) || this.inDoubt(atMs)) return true;
    const mappedC = this.under(this.inForce(atMs), tempC);
    if (abs(mappedC - tempC) < ALIKE_C / 2) return true;

    const refC = referenceOf(sample);
    const expectedC = this.toNominalC(fromCodeC ?? NaN) || refC + (usualErrorC(state.pairs, refC) ?? NaN);
    if (Number.isNaN(expectedC)) return true;
    const missC = (readC: number) => abs(this.toNominalC(readC) - expectedC);
    const heeded = missC(tempC) > missC(mappedC) / 2;
    state.habits.unheeded = heeded ? 0 : state.habits.unheeded + 1;
    if (state.habits.unheeded === UNHEEDED.readings)
      Object.assign(state.habits, { unheeded: 0, unheededMs: atMs });
    return heeded;
  }
}
