import type { Sample } from '../messages.js';
import type { Random } from '../random.js';
import { HOUR_MS, MINUTE_MS } from '../time.js';
import type { Peripheral } from './peripheral.js';

const { floor, round } = Math;

/** What a meter logs. Intervals are multiples of the 15-minute tick; Infinity means never. */
export interface TelemetrySpec {
  tempEveryMinutes: number;
  offsetEveryHours: number;
  /** Each meter's clock is read at an hour of its own, and not at the hour of its installation. */
  readAtOwnHour: boolean;
  /** A reading is rounded down to the resolution, as a counter's is, and not to the nearest. */
  roundsDown: boolean;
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
  /** The clock minus its gateway's time. */
  readonly apparentOffsetMs: number;
  readonly tempC: number;
  /** What goes with a reading of the clock. */
  status(): Partial<Sample>;
}

/** A meter's log of readings that wait for the next contact. */
export class Recorder {
  private readonly samples: Sample[] = [];
  private readonly readingDelayMs: number;

  constructor(
    private readonly spec: TelemetrySpec,
    private readonly resolutionMs: number,
    private readonly peripherals: readonly Peripheral[],
    private readonly random: Random,
  ) {
    this.readingDelayMs = spec.readAtOwnHour ? floor(random.fork('hour').between(0, 24)) * HOUR_MS : 0;
  }

  /** Takes whichever readings are due, and gives the clock's if that is one of them. */
  observe(meter: Subject): number | undefined {
    const { spec, random } = this;
    const tempDue = isDue(meter.ageMs, spec.tempEveryMinutes * MINUTE_MS);
    const offsetDue = isDue(meter.ageMs - this.readingDelayMs, spec.offsetEveryHours * HOUR_MS);
    if (!tempDue && !offsetDue) return undefined;

    const sample: Sample = { device: meter.id, atMs: meter.nowMs };
    if (tempDue) {
      const sensedC = random.chance(spec.glitchPct) ? spec.glitchC : meter.tempC;
      for (const peripheral of this.peripherals) peripheral.report(sample, sensedC);
    }
    if (offsetDue) {
      const noisyMs = round(meter.apparentOffsetMs + random.normal(spec.offsetNoiseMs));
      const clockMs =
        (spec.roundsDown ? floor : round)((meter.nowMs + noisyMs) / this.resolutionMs) * this.resolutionMs;
      sample.offsetMs = clockMs - meter.nowMs;
      Object.assign(sample, meter.status());
    }
    this.samples.push(sample);
    return sample.offsetMs;
  }

  drain(): Sample[] {
    return this.samples.splice(0);
  }
}

function isDue(ageMs: number, everyMs: number): boolean {
  return everyMs < Infinity && floor(ageMs / everyMs) * everyMs === ageMs;
}
