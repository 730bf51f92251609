import { InputError } from '#calibration';
import { z } from 'zod';
import { calculator } from '../../calculator.js';
import { AN1001_ENDS, betweenEnds } from '../parts/an1001.js';
import { tempCSchema } from './unit.js';

const errorAtSchema = z.strictObject({
  tempC: tempCSchema,
  errorC: z.number().min(-100).max(100).describe('Reading minus true temperature'),
});

const an1001RequestSchema = z.strictObject({
  cold: errorAtSchema,
  middle: errorAtSchema,
  hot: errorAtSchema,
  part: z
    .enum(Object.keys(AN1001_ENDS) as (keyof typeof AN1001_ENDS)[])
    .optional()
    .describe("Gives the coefficients for this part's own ends, as its firmware holds them"),
});

const an1001CoefficientsSchema = z
  .object({ ec2: z.number(), ec1: z.number(), errorColdC: z.number(), coldC: z.number(), hotC: z.number() })
  .meta({
    id: 'An1001Coefficients',
    description:
      "error = (ec2 x (hotC - T) + ec1) x (T - coldC) + errorColdC. All five go into a profile's `sensor`; " +
      'the ends may be left out only if the request named the `part`',
  });

type An1001Request = z.infer<typeof an1001RequestSchema>;

const APART_C = 1;

/** AN1001's Equations 3 to 6: the parabola through the errors at both ends and at one point between. */
function parabolaThrough({
  cold,
  middle,
  hot,
  part,
}: An1001Request): z.infer<typeof an1001CoefficientsSchema> {
  const [aboveColdC, belowHotC] = [middle.tempC - cold.tempC, hot.tempC - middle.tempC];
  if (hot.tempC <= cold.tempC) throw new InputError('hot.tempC', 'must be above cold.tempC');
  if (Math.min(aboveColdC, belowHotC) < APART_C)
    throw new InputError(
      'middle.tempC',
      `must lie between cold.tempC and hot.tempC, at least ${APART_C} C from each`,
    );
  const ec1 = (hot.errorC - cold.errorC) / (hot.tempC - cold.tempC);
  const bulgeC = middle.errorC - (ec1 * aboveColdC + cold.errorC);
  const parabola = {
    ec2: bulgeC / (belowHotC * aboveColdC),
    ec1,
    errorColdC: cold.errorC,
    coldC: cold.tempC,
    hotC: hot.tempC,
  };
  return part ? { ...betweenEnds(parabola, AN1001_ENDS[part]), ...AN1001_ENDS[part] } : parabola;
}

export const an1001Coefficients = calculator({
  summary: "EC1 and EC2 of Microchip's AN1001, from a sensor's errors at both ends and one point between",
  requestSchema: an1001RequestSchema,
  answerSchema: an1001CoefficientsSchema,
  run: parabolaThrough,
});
