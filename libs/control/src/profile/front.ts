// A profile's data time. It is that of its newest device, leaving out any that has leapt there alone.
import { DAY_MS } from '#calibration';
import type { Policy } from '#devices';
import { CONTROLLER } from '../tuning.js';

const { frontRuns, leastDays } = CONTROLLER.leap;

/** A stretch of one device's data with no long gap in it. `fromMs` is 0 if it is not known when it began. */
export interface Run {
  deviceId: number;
  fromMs: number;
  toMs: number;
  /** Its samples are kept out of the fits, so it can bear out another device but gives the profile no time. */
  held?: true;
}

/** The runs of a profile's devices that reach furthest, newest first. */
export type Front = Run[];

/** The longest gap that is no leap. The fewer `others` there are to compare with, the longer it is. */
export function leapMs(others: number, { timeoutDays }: Policy): number {
  return DAY_MS * Math.max(timeoutDays, leastDays[Math.min(others, leastDays.length - 1)]!);
}

/** `runs` take the place of what the front had of `deviceIds`. */
export function frontWith(front: Front, deviceIds: ReadonlySet<number>, runs: readonly Run[]): Front {
  return [...front.filter(({ deviceId }) => !deviceIds.has(deviceId)), ...runs]
    .sort((a, b) => b.toMs - a.toMs || a.deviceId - b.deviceId)
    .slice(0, frontRuns);
}

/** Whether another device has data near the run, or beyond it without having leapt there itself. */
export function isBorneOut(run: Run, front: Front, policy: Policy): boolean {
  const others = front.filter(({ deviceId }) => deviceId !== run.deviceId);
  const gapMs = leapMs(new Set(others.map(({ deviceId }) => deviceId)).size, policy);
  return others.some(
    (other) =>
      other.toMs >= run.fromMs - gapMs &&
      (other.fromMs <= run.toMs + gapMs || isBorneOut(other, front, policy)),
  );
}

export function isLeap(run: Run, front: Front, policy: Policy): boolean {
  const isAhead = front.some(({ deviceId, toMs }) => deviceId !== run.deviceId && toMs < run.fromMs);
  return (run.held ?? isAhead) && !isBorneOut(run, front, policy);
}

export function leapingIds(front: Front, policy: Policy): number[] {
  return front.filter((run) => isLeap(run, front, policy)).map(({ deviceId }) => deviceId);
}

export function timeOfFront(front: Front, policy: Policy): number | null {
  return front.find((run) => !run.held && !isLeap(run, front, policy))?.toMs ?? null;
}
