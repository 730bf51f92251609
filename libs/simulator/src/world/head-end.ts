import type { Random } from '../random.js';
import { DAY_MS, HOUR_MS } from '../time.js';

/** The system that set these clocks before the service came, and still does. */
export interface HeadEndSpec {
  /** A reading this far off, either way, is followed by a setting. Infinity means never. */
  setsOverS: number;
  /** The setting is a move by the reading's whole seconds, as a LoRaWAN server makes it. */
  movesWholeSeconds: boolean;
  /** The hour, in UTC, at which every clock is set each day. */
  dailyHour?: number;
  /** Standard deviation of the offset that a setting leaves. */
  settingErrorMs: number;
  /** The next sample has a `stepMs`: minus the reading, which is all that the head-end knows. */
  reportsSteps: boolean;
}

/** One clock's head-end. Its methods give the offset that the clock has afterwards. */
export class HeadEnd {
  private unreportedMs = 0;

  constructor(
    private readonly spec: HeadEndSpec,
    private readonly random: Random,
  ) {}

  afterReading(offsetMs: number, readMs: number): number {
    const { setsOverS, movesWholeSeconds, reportsSteps, settingErrorMs } = this.spec;
    if (Math.abs(readMs) < 1000 * setsOverS) return offsetMs;
    const stepMs = movesWholeSeconds ? -1000 * Math.trunc(readMs / 1000) : -readMs;
    if (reportsSteps) this.unreportedMs += stepMs;
    return movesWholeSeconds ? offsetMs + stepMs : this.random.normal(settingErrorMs);
  }

  at(nowMs: number, offsetMs: number): number {
    const { dailyHour, settingErrorMs } = this.spec;
    const isDue = dailyHour !== undefined && nowMs % DAY_MS === dailyHour * HOUR_MS;
    return isDue ? this.random.normal(settingErrorMs) : offsetMs;
  }

  /** The steps that have not been reported yet, if there are any. */
  takeStepMs(): number | undefined {
    const stepMs = this.unreportedMs;
    this.unreportedMs = 0;
    return stepMs || undefined;
  }
}
