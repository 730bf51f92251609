import {
  evaluatePiecewise,
  evaluatePolynomial,
  InputError,
  interpolate,
  PIECEWISE_SEGMENTS,
  piecewiseEndPoints,
  piecewiseError,
} from '#calibration';
import { z } from 'zod';
import { calculator } from '../../calculator.js';
import { AN942_BITS } from '../forms.js';

const MOST_CODES = 2 ** Math.max(...AN942_BITS);

export const an942CodesSchema = z
  .array(z.int().min(0))
  .max(MOST_CODES)
  .default([])
  .describe('Codes to evaluate as firmware would');

/** What firmware computes for a request's `codes`. */
export function an942Outputs(endPoints: readonly number[], bits: number, codes: readonly number[]): number[] {
  const beyond = codes.findIndex((code) => code >= 2 ** bits);
  if (beyond >= 0) throw new InputError(`codes[${beyond}]`, `must be at most ${2 ** bits - 1}`);
  return codes.map((code) => evaluatePiecewise(endPoints, bits, code));
}

const outputSchema = z.number().min(-1e12).max(1e12);

const requestSchema = z.strictObject({
  bits: z.literal(AN942_BITS).default(10).describe("The input's resolution"),
  values: z
    .array(outputSchema)
    .length(PIECEWISE_SEGMENTS + 1)
    .optional()
    .describe("The wanted output at each end point, as in the note's spreadsheet"),
  points: z
    .array(z.strictObject({ code: z.number().min(0).max(MOST_CODES), output: outputSchema }))
    .min(2)
    .max(MOST_CODES + 1)
    .optional()
    .describe('Instead: the function at any codes. Straight lines join them, and the outer two run on'),
  coefficients: z
    .array(outputSchema)
    .min(1)
    .max(9)
    .optional()
    .describe('Instead: a polynomial in the code, A0 first'),
  codes: an942CodesSchema,
});

const answerSchema = z
  .object({
    bits: z.int(),
    inputs: z.array(z.int()).describe('The code of each end point'),
    endPoints: z.array(z.int()),
    clamped: z
      .array(z.int())
      .describe('The end points, counted from 0, whose output does not fit 0 to 65535'),
    listing: z.array(z.string()).describe("The end points as lines of the note's include file"),
    maxError: z
      .number()
      .describe('Of the integer evaluation, in counts, over every code at which the function was given'),
    atCode: z.int(),
    outputs: z.array(z.int()).describe('For `codes`, exact to the bit'),
  })
  .meta({ id: 'An942Function' });

type Request = z.infer<typeof requestSchema>;

/** The function, and the codes between which it was given. */
function functionOf({ bits, values, points, coefficients }: Request, inputs: readonly number[]) {
  if ([values, points, coefficients].filter(Boolean).length !== 1)
    throw new InputError('values', 'or points or coefficients is required, and only one of them');
  if (coefficients)
    return { outputAt: (code: number) => evaluatePolynomial(coefficients, code), from: 0, to: 2 ** bits };

  const seen = new Set<number>();
  for (const [index, { code }] of (points ?? []).entries()) {
    if (code > 2 ** bits)
      throw new InputError(`points[${index}].code`, `must be at most ${2 ** bits} with ${bits} bits`);
    if (seen.has(code)) throw new InputError(`points[${index}].code`, 'repeats an earlier one');
    seen.add(code);
  }
  const sorted = points?.toSorted((one, other) => one.code - other.code);
  const codes = sorted?.map(({ code }) => code) ?? inputs;
  const outputs = sorted?.map(({ output }) => output) ?? values!;
  if (codes.at(-1)! - codes[0]! < 1) throw new InputError('points', 'must span at least one code');
  return {
    outputAt: (code: number) => interpolate(codes, outputs, code),
    from: codes[0]!,
    to: codes.at(-1)!,
  };
}

function tabulate(request: Request): z.infer<typeof answerSchema> {
  const { bits, codes } = request;
  const inputs = Array.from(
    { length: PIECEWISE_SEGMENTS + 1 },
    (_, index) => (index * 2 ** bits) / PIECEWISE_SEGMENTS,
  );
  const { outputAt, from, to } = functionOf(request, inputs);
  const endPoints = piecewiseEndPoints(outputAt, bits);
  return {
    bits,
    inputs,
    endPoints,
    clamped: inputs.flatMap((code, index) =>
      Math.abs(outputAt(code) - endPoints[index]!) > 0.5 ? index : [],
    ),
    listing: endPoints.map(
      (output, index) => `Segment_EP${index} equ 0x${output.toString(16).toUpperCase().padStart(4, '0')}`,
    ),
    ...piecewiseError(endPoints, bits, (code) => (code >= from && code <= to ? outputAt(code) : NaN)),
    outputs: an942Outputs(endPoints, bits, codes),
  };
}

export const an942Function = calculator({
  summary: "Any function of a code, given as data, as the 65 end points of Microchip's AN942",
  requestSchema,
  answerSchema,
  run: tabulate,
});
