import type { Random } from '../random.js';
import { DAY_MS } from '../time.js';

/** The time that many meters have in common: the grid's, and their gateway's. */
export interface TimeSourcesSpec {
  /** Above zero, the clocks count mains cycles, and the grid's time wanders with this standard deviation. */
  mainsWanderMs: number;
  /** A gateway whose time runs fast by `ppm` for a while, and then stays off or is put right. */
  gatewayDrift?: { group?: string; fromDay: number; days: number; ppm: number; putRight: boolean };
}

const WAVES = 6;
const PERIODS_DAYS = [3, 60] as const;

/** The grid's time minus true time, as a sum of waves of which the slower are the larger. */
export function makeGrid({ mainsWanderMs }: TimeSourcesSpec, random: Random): (ageMs: number) => number {
  const waves = Array.from({ length: WAVES }, () => ({
    periodMs: random.logBetween(...PERIODS_DAYS) * DAY_MS,
    phase: random.between(0, 2 * Math.PI),
  }));
  const totalMs = waves.reduce((sum, { periodMs }) => sum + periodMs, 0);
  return (ageMs) =>
    waves.reduce(
      (sum, { periodMs, phase }) =>
        sum +
        mainsWanderMs *
          Math.sqrt((2 * periodMs) / totalMs) *
          Math.sin((2 * Math.PI * ageMs) / periodMs + phase),
      0,
    );
}

/** The time of a group's gateway minus true time. */
export function gatewayErrorMs(
  { gatewayDrift }: TimeSourcesSpec,
  group: string | undefined,
  ageMs: number,
): number {
  if (!gatewayDrift || gatewayDrift.group !== group) return 0;
  const { fromDay, days, ppm, putRight } = gatewayDrift;
  const driftedMs = Math.max(0, ageMs - fromDay * DAY_MS);
  return putRight && driftedMs > days * DAY_MS ? 0 : (Math.min(driftedMs, days * DAY_MS) * ppm) / 1e6;
}
