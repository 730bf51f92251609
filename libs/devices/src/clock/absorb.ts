import {
  DAY_MS,
  ESTIMATOR,
  extendHistory,
  resumeTimeMs,
  settleHistory,
  type CrystalHistory,
} from '#calibration';
import { clockEvidence, readEvidence, type ClockEvidence, type CrystalEvidence } from './evidence.js';
import { packMemory, unpackMemory, type Remembered } from './memory.js';
import { setupOf } from './setup.js';
import { distrustSpans, firstWriteOf, trimsBetween } from './trims.js';
import type { ClockDevice, ClockMemory, ClockSample, TrimEvent } from './types.js';

const { contact: CONTACT } = ESTIMATOR.crystal;

/**
 * The time from which, inclusive, `absorbClock` needs all samples again when samples from `changedFromMs` on have
 * changed. It is never before `prunedBeforeMs`, since retention may have deleted earlier samples.
 */
export function clockResumeMs(
  memory: ClockMemory | undefined,
  changedFromMs: number,
  prunedBeforeMs = -Infinity,
): number {
  return memory ? resumeTimeMs(unpackMemory(memory).history, changedFromMs, prunedBeforeMs) : prunedBeforeMs;
}

/** Readings before this time have been marginalised. */
export function clockWindowMs(memory: ClockMemory): number {
  const { past } = unpackMemory(memory).history;
  return past.state ? past.origin.atMs : -Infinity;
}

function contactDaysAfter(before: Remembered | undefined, history: CrystalHistory): number {
  const lastMs = before?.history.epochs.at(-1)?.atMs ?? history.past.origin.bornMs;
  const newDays = Math.min(CONTACT.longestDays, ((history.epochs.at(-1)?.atMs ?? lastMs) - lastMs) / DAY_MS);
  if (!before?.contactDays) return Math.max(0, newDays);
  if (newDays <= 0) return before.contactDays;
  return (
    before.contactDays *
    (newDays / before.contactDays) ** Math.min(CONTACT.mostWeight, CONTACT.weightPerDay * newDays)
  );
}

/** Folds the samples from `resumeMs` on into the memory. No other crystal's data goes into either result. */
export function absorbClock(input: {
  device: ClockDevice;
  memory: ClockMemory | undefined;
  /** What the last call gave. */
  evidence?: CrystalEvidence;
  resumeMs: number;
  /** Oldest first. */
  samples: readonly ClockSample[];
  events: readonly TrimEvent[];
  /** The whole history came at one contact, however many calls take it in. */
  isOneUpload?: boolean;
}): { memory: ClockMemory; evidence?: ClockEvidence } {
  const { device, samples, events } = input;
  const before = input.memory && unpackMemory(input.memory);
  const firstWrite = firstWriteOf(events, before?.firstWrite);
  // What is known of the sensor changes, and the history must not depend on when it was stored.
  const setup = setupOf(device.scaleError ? { ...device, scaleError: undefined } : device, firstWrite?.atMs);
  const trims = trimsBetween(device, events, samples);
  const extended = extendHistory(before?.history, input.resumeMs, samples, trims, setup);
  distrustSpans(extended, device, events);
  const settled = settleHistory(extended, setup);
  const contactDays = contactDaysAfter(input.isOneUpload ? undefined : before, settled);
  return {
    memory: packMemory({ history: settled, contactDays, firstWrite }),
    evidence: clockEvidence(
      device,
      device.scaleError ? setupOf(device, firstWrite?.atMs) : setup,
      { extended, settled },
      readEvidence(input.evidence),
      events,
    ),
  };
}
