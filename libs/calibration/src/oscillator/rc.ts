// Trimming an RC oscillator against the crystal (Epson, S1C17W18 temperature compensation, sections 3.1 and 3.2).
import { z } from 'zod';
import { InputError } from '../input-error.js';
import { wholeAbove } from '../units.js';
import { CRYSTAL_HZ } from './frequency.js';

const HIGHEST_TRIM = { osc3: 31, iosc: 63 };
const TIMER_MOST = 0xffff;

export const rcHzSchema = z.number().min(1000).max(1e9);
export const rcOscillatorShape = {
  oscillator: z.enum(['osc3', 'iosc']).describe('Their trims have 5 and 6 bits; a higher trim is faster'),
  nominalHz: rcHzSchema,
};
const crystalCycles = z
  .int()
  .min(1)
  .max(TIMER_MOST)
  .describe('m: the length of a measurement, in cycles of the crystal');

export const errorPctOf = (frequencyHz: number, nominalHz: number) => 100 * (frequencyHz / nominalHz - 1);

/** The highest trim of the oscillator, once every measurement is seen to keep to it. */
export function highestTrimOf(request: {
  oscillator: keyof typeof HIGHEST_TRIM;
  measurements: { trim: number }[];
}): number {
  const highest = HIGHEST_TRIM[request.oscillator];
  const index = request.measurements.findIndex(({ trim }) => trim > highest);
  if (index >= 0)
    throw new InputError(
      `measurements[${index}].trim`,
      `must be at most ${highest} for ${request.oscillator}`,
    );
  return highest;
}

export const rcCounterRequestSchema = z.strictObject({
  nominalHz: rcHzSchema,
  captureErrorCounts: z
    .number()
    .positive()
    .max(1e4)
    .default(10)
    .describe('nerr: what latency may add to a count'),
  maxErrorPct: z
    .number()
    .positive()
    .max(100)
    .optional()
    .describe('The wanted nerr / n; or give `crystalCycles`'),
  crystalCycles: crystalCycles.optional(),
});

export const rcCounterSchema = z.object({
  crystalCycles,
  counts: z.number().describe('n: what the oscillator counts at its nominal frequency'),
  errorPct: z.number().describe('nerr / n'),
  durationMs: z.number(),
  headroomPct: z.number().describe('How fast the oscillator may run before its 16-bit timer overflows'),
});

/** The shortest measurement that meets `maxErrorPct`, or what a given length achieves. */
export function rcCounter(request: z.infer<typeof rcCounterRequestSchema>): z.infer<typeof rcCounterSchema> {
  const { nominalHz, captureErrorCounts, maxErrorPct } = request;
  if ((maxErrorPct === undefined) === (request.crystalCycles === undefined))
    throw new InputError('maxErrorPct', 'or crystalCycles is required, and not both');
  const countsPerCycle = nominalHz / CRYSTAL_HZ;
  const cycles =
    request.crystalCycles ?? wholeAbove((100 * captureErrorCounts) / maxErrorPct! / countsPerCycle);
  const counts = cycles * countsPerCycle;
  if (Math.max(cycles, counts) > TIMER_MOST) {
    const most = Math.min(TIMER_MOST, Math.floor(TIMER_MOST / countsPerCycle));
    const bestPct = ((100 * captureErrorCounts) / (most * countsPerCycle)).toPrecision(3);
    const field = maxErrorPct === undefined ? 'crystalCycles' : 'maxErrorPct';
    throw new InputError(field, `would overflow a 16-bit timer: the most is ${most} cycles, for ${bestPct}%`);
  }
  return {
    crystalCycles: cycles,
    counts,
    errorPct: (100 * captureErrorCounts) / counts,
    durationMs: (1000 * cycles) / CRYSTAL_HZ,
    headroomPct: 100 * (TIMER_MOST / counts - 1),
  };
}

export const rcWalkRequestSchema = z.strictObject({
  ...rcOscillatorShape,
  crystalCycles,
  measurements: z
    .array(z.strictObject({ trim: z.int().min(0), counts: z.int().min(1).max(TIMER_MOST) }))
    .min(1)
    .max(HIGHEST_TRIM.iosc + 1)
    .describe('All so far, in order, from the trim that was found in the register'),
});

export const rcWalkSchema = z.object({
  done: z.boolean().describe('False: write `trim`, measure, and ask again. True: write `trim` and keep it.'),
  trim: z.int(),
  frequencyHz: z.number().describe('Of the best measurement so far'),
  errorPct: z.number(),
  saturated: z.boolean().describe('The walk reached the end of the register'),
});

/** The next step of the walk, which goes on for as long as the error shrinks. */
export function rcWalk(request: z.infer<typeof rcWalkRequestSchema>): z.infer<typeof rcWalkSchema> {
  const highest = highestTrimOf(request);
  const measured = request.measurements.map(({ trim, counts }) => {
    const frequencyHz = (counts * CRYSTAL_HZ) / request.crystalCycles;
    return { trim, frequencyHz, errorPct: errorPctOf(frequencyHz, request.nominalHz) };
  });
  // A tie is no gain. The note's routine would step back and forth between the two for ever.
  const best = measured.reduce((a, b) => (Math.abs(b.errorPct) < Math.abs(a.errorPct) ? b : a));
  const next = best.trim - Math.sign(best.errorPct);
  const saturated = next < 0 || next > highest;
  const done = saturated || measured.some(({ trim }) => trim === next);
  return { ...best, done, trim: done ? best.trim : next, saturated };
}
