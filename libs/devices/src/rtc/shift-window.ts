// A shift across the end of a billing interval would close that interval twice, or skip its closing.
import { z } from 'zod';
import type { RtcSettings } from './settings.js';

/** Room at each end of an interval for a gateway's delay, and for the meter to close the interval. */
const GUARD = { share: 0.1, mostS: 30 };
/** A larger shift would leave too little of the interval to deliver it in. */
const MOST_SHIFT_SHARE = 0.5;

export const shiftWindowSchema = z
  .object({
    intervalS: z
      .int()
      .describe("The billing interval. Intervals count from midnight on the meter's own clock"),
    fromS: z.int().describe('The first second of an interval at which the shift may be applied'),
    toS: z.int().describe('The shift must be applied before this second of the interval'),
  })
  .meta({
    id: 'ShiftWindow',
    description:
      "When to deliver the update, by the meter's clock, so that its shift stays within one interval",
  });

export type ShiftWindow = z.infer<typeof shiftWindowSchema>;

/** The largest shift that a profile allows. */
export function mostShiftMs({ maxShiftMs, billingIntervalS = Infinity }: RtcSettings): number {
  return Math.min(maxShiftMs, MOST_SHIFT_SHARE * 1000 * billingIntervalS);
}

/** Undefined where the update may be delivered at any time. */
export function shiftWindowOf({ billingIntervalS }: RtcSettings, shiftMs: number): ShiftWindow | undefined {
  if (billingIntervalS === undefined || shiftMs === 0) return undefined;
  const guardS = Math.min(GUARD.mostS, GUARD.share * billingIntervalS);
  return {
    intervalS: billingIntervalS,
    fromS: Math.ceil(guardS + Math.max(0, -shiftMs / 1000)),
    toS: Math.floor(billingIntervalS - guardS - Math.max(0, shiftMs / 1000)),
  };
}
