import { ESTIMATOR } from '../tuning.js';
import { HOUR_MS } from '../units.js';

const { glitch: GLITCH, leap: LEAP, blind: BLINDNESS } = ESTIMATOR.crystal;

/** What is known of a device's temperature at one of its samples. */
export interface Thermometer {
  /** The latest accepted reading and its age, which is infinite if there has been none. */
  tempC: number;
  ageMs: number;
  /** The usual change from one reading to the next. */
  jitterC: number;
}

/** The largest change that is accepted without a look at the following readings. */
function plausibleChangeC({ ageMs, jitterC }: Thermometer): number {
  return Math.max(LEAP.atOnceC + LEAP.perRootHourC * Math.sqrt(ageMs / HOUR_MS), LEAP.jitterRatio * jitterC);
}

/** How long a glitch can last. A device that reports seldom shows its next reading only a gap later. */
const glitchMs = (gapMs: number) =>
  Math.max(GLITCH.lastsMs, GLITCH.gaps * Math.min(gapMs, BLINDNESS.afterMs));

type Timed = { atMs: number; tempC?: number };

/** The time until which later samples may change which temperatures up to `atMs` are accepted. */
export function glitchesSettledMs(
  increments: readonly { sample: Timed; elapsedMs: number }[],
  fromIndex: number,
  atMs: number,
): number {
  let index = fromIndex;
  while (index < increments.length && increments[index]!.sample.atMs <= atMs) index++;
  return Math.min(
    atMs + glitchMs(increments[fromIndex]!.elapsedMs),
    increments[index + GLITCH.readings - 1]?.sample.atMs ?? Infinity,
  );
}

/** The thermometer after the sample at `index`. A leap that the next few readings take back is a glitch. */
export function readThermometer(
  before: Thermometer,
  elapsedMs: number,
  samples: readonly Timed[],
  index: number,
): Thermometer {
  const { atMs, tempC } = samples[index]!;
  const held = { tempC: before.tempC, ageMs: before.ageMs + elapsedMs, jitterC: before.jitterC };
  if (tempC === undefined) return held;
  if (held.ageMs === Infinity) return { tempC, ageMs: 0, jitterC: 0 };

  const leapC = Math.abs(tempC - held.tempC);
  const plausibleC = plausibleChangeC(held);
  held.jitterC += (Math.min(leapC, plausibleC) - held.jitterC) / LEAP.jitterReadings;
  if (leapC > plausibleC)
    for (const later of samples.slice(index + 1, index + 1 + GLITCH.readings)) {
      const isBack = Math.abs((later.tempC ?? tempC) - held.tempC) < leapC / 2;
      if (isBack && later.atMs - atMs < glitchMs(elapsedMs)) return held;
    }
  held.tempC = tempC;
  held.ageMs = 0;
  return held;
}
