// Microchip AN942: 64 straight segments over an ADC's range, between 65 unsigned 16-bit end points.
import { InputError } from '../input-error.js';
import { clamp } from '../units.js';

export const PIECEWISE_SEGMENTS = 64;
const LARGEST_END_POINT = 0xffff;

function codesPerSegment(bits: number): number {
  if (!Number.isInteger(bits) || bits < 6 || bits > 16)
    throw new InputError('bits', 'must be a whole number from 6 to 16');
  return 2 ** bits / PIECEWISE_SEGMENTS;
}

/**
 * The end points of `outputAt`, rounded and clamped to 16 bits. Where it has no value, as a divider has none
 * at its rails, the nearest code that has one stands in.
 */
export function piecewiseEndPoints(outputAt: (code: number) => number, bits: number): number[] {
  const width = codesPerSegment(bits);
  const lastCode = PIECEWISE_SEGMENTS * width;
  const nearestOutput = (code: number): number => {
    for (let distance = 0; distance <= lastCode; distance++) {
      for (const near of [code - distance, code + distance]) {
        const output = near >= 0 && near <= lastCode ? outputAt(near) : NaN;
        if (Number.isFinite(output)) return output;
      }
    }
    throw new InputError('sensor', 'has no reading at any ADC code');
  };
  return Array.from({ length: PIECEWISE_SEGMENTS + 1 }, (_, index) =>
    clamp(Math.round(nearestOutput(index * width)), 0, LARGEST_END_POINT),
  );
}

/**
 * As `piecewiseEndPoints`, for a function of which only the outputs from `lowest` to `highest` matter. Where it has no
 * value at a rail and they reach into the segment there, the rail's end point is the one that suits them best.
 */
export function piecewiseEndPointsFor(
  outputAt: (code: number) => number,
  bits: number,
  [lowest, highest]: readonly [number, number],
): number[] {
  const width = codesPerSegment(bits);
  const endPoints = piecewiseEndPoints(outputAt, bits);
  const hasValue = endPoints.map((_, index) => Number.isFinite(outputAt(index * width)));
  for (const rail of endPoints.keys()) {
    const inner = [rail - 1, rail + 1].find((index) => hasValue[index]);
    if (hasValue[rail] || inner === undefined) continue;
    const wanted = Array.from({ length: width - 1 }, (_, index) => ({
      share: (index + 1) / width,
      output: outputAt(inner * width + (rail - inner) * (index + 1)),
    })).filter(({ output }) => output >= lowest && output <= highest);
    if (wanted.length === 0) continue;
    // Every error rises with the end point, so the worst is least where the two extremes balance.
    let [low, high] = [0, LARGEST_END_POINT];
    while (low < high) {
      const middle = (low + high) >> 1;
      const errors = wanted.map(
        ({ share, output }) => endPoints[inner]! * (1 - share) + middle * share - output,
      );
      if (Math.max(...errors) + Math.min(...errors) < 0) low = middle + 1;
      else high = middle;
    }
    endPoints[rail] = low;
  }
  return endPoints;
}

/** What firmware computes, to the bit. The division truncates towards zero, as C's does. */
export function evaluatePiecewise(endPoints: readonly number[], bits: number, code: number): number {
  const width = codesPerSegment(bits);
  if (!Number.isInteger(code) || code < 0 || code >= PIECEWISE_SEGMENTS * width)
    throw new InputError('code', `must be a whole number from 0 to ${PIECEWISE_SEGMENTS * width - 1}`);
  const index = Math.floor(code / width);
  const slope = endPoints[index + 1]! - endPoints[index]!;
  return endPoints[index]! + Math.trunc((slope * (code % width)) / width);
}

/** The largest error of the integer evaluation, over every code at which `outputAt` is not NaN. */
export function piecewiseError(
  endPoints: readonly number[],
  bits: number,
  outputAt: (code: number) => number,
): { maxError: number; atCode: number } {
  let worst = { maxError: 0, atCode: 0 };
  for (let code = 0; code < 2 ** bits; code++) {
    const error = Math.abs(evaluatePiecewise(endPoints, bits, code) - outputAt(code));
    if (error > worst.maxError && error < Infinity) worst = { maxError: error, atCode: code };
  }
  return worst;
}
