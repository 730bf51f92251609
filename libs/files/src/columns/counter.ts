// An elapsed time comes from a counter, which may wrap round or start again.

/** Whether each device's values mostly rise, so that a fall is the counter's doing and not the order of the rows. */
export function mostlyRises(readings: readonly { device: unknown; elapsedMs: number }[]): boolean {
  const lastMs = new Map<unknown, number>();
  let balance = 0;
  for (const { device, elapsedMs } of readings) {
    const stepMs = elapsedMs - (lastMs.get(device) ?? elapsedMs);
    balance += stepMs < 0 ? -1.5 : Math.sign(stepMs);
    lastMs.set(device, elapsedMs);
  }
  return balance > 0;
}

/** Follows one device's counter from row to row. */
export class Counter {
  private lastMs = -Infinity;
  private wrappedMs = 0;
  private fallenRows = 0;

  /** A counter with a `period` wraps when it falls by `leastFallMs` or more from below `ms`. */
  constructor(private readonly period?: { ms: number; leastFallMs: number }) {}

  /** The time since the counter's first zero. `hasRestarted` holds for every row of a later run. */
  follow(countMs: number): { elapsedMs: number; hasRestarted: boolean } {
    const { period, lastMs } = this;
    if (period && lastMs < period.ms && lastMs - countMs >= period.leastFallMs) this.wrappedMs += period.ms;
    // One low value may be a glitch. Two in a row are a new run, also where it passes the old one.
    else if (countMs < lastMs / 2 || this.fallenRows > 1 || (this.fallenRows === 1 && countMs < lastMs)) {
      this.fallenRows++;
      return { elapsedMs: countMs, hasRestarted: true };
    }
    [this.lastMs, this.fallenRows] = [countMs, 0];
    return { elapsedMs: this.wrappedMs + countMs, hasRestarted: false };
  }
}
