import type { Sample } from '../messages.js';
import type { Random } from '../random.js';
import { HOUR_MS, MINUTE_MS } from '../time.js';
import type { Peripheral } from './peripheral.js';

const { floor, round } = Math;

/** What a meter logs. Intervals are multiples of the 15-minute tick; Infinity means never. */
export interface TelemetrySpec {
  tempEveryMinutes: number;
  offsetEveryHours: number;
  offsetNoiseMs: number;
  /** The share of temperature readings that sense `glitchC` instead of the true temperature. */
  glitchPct: number;
  glitchC: number;
}

/** The state of a meter at the moment of a reading. */
interface Subject {
  readonly id: string;
  readonly nowMs: number;
  readonly ageMs: number;
  readonly offsetMs: number;
  readonly tempC: number;
  readonly reportedVersion: number | undefined;
}

/** A meter's log of readings that wait for the next contact. */
export class Recorder {
  private readonly samples: Sample[] = [];

  constructor(
    private readonly spec: TelemetrySpec,
    private readonly resolutionMs: number,
    private readonly peripherals: readonly Peripheral[],
    private readonly random: Random,
  ) {}

  /** Takes whichever readings are due. */
  observe(meter: Subject): void {
    const { spec, random } = this;
    const tempDue = isDue(meter.ageMs, spec.tempEveryMinutes * MINUTE_MS);
    const offsetDue = isDue(meter.ageMs, spec.offsetEveryHours * HOUR_MS);
    if (!tempDue && !offsetDue) return;

    const sample: Sample = { device: meter.id, atMs: meter.nowMs };
    if (tempDue) {
      const sensedC = random.chance(spec.glitchPct) ? spec.glitchC : meter.tempC;
      for (const peripheral of this.peripherals) peripheral.report(sample, sensedC);
    }
    if (offsetDue) {
      const noisyMs = round(meter.offsetMs + random.normal(spec.offsetNoiseMs));
      const clockMs = floor((meter.nowMs + noisyMs) / this.resolutionMs) * this.resolutionMs;
      sample.offsetMs = clockMs - meter.nowMs;
      if (meter.reportedVersion !== undefined) sample.configVersion = meter.reportedVersion;
    }
    this.samples.push(sample);
  }

  drain(): Sample[] {
    return this.samples.splice(0);
  }
}

function isDue(ageMs: number, everyMs: number): boolean {
  return everyMs < Infinity && floor(ageMs / everyMs) * everyMs === ageMs;
}
