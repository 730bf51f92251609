import { z } from 'zod';
import { dlmsSettingsSchema } from '../dlms/index.js';
import { customTrimSchema, rtcOptionSchemas, type ChosenPart } from './part.js';
import { custom } from './parts/custom.js';
import { none } from './parts/none.js';
import { knownChip, partNameOf, RTC_PART_NAMES, TRIMMED_PART_NAMES } from './registry.js';

const crystalSchema = z.strictObject({
  turnoverC: z.number().min(-40).max(85).optional().describe('Where the crystal runs fastest'),
  curvaturePpmPerC2: z.number().min(-1).max(1).optional().describe('Negative for a tuning fork'),
  tolerancePpm: z.number().positive().max(10_000).optional().describe('Of the error at turnover'),
});

const syncSchema = z.discriminatedUnion('when', [
  z.strictObject({ when: z.literal('never') }),
  z.strictObject({
    when: z.literal('after-reading'),
    overS: z
      .number()
      .min(0)
      .max(86_400)
      .describe('A reading this far off, either way, is followed by a setting; 0 is after every one'),
    wholeSeconds: z
      .boolean()
      .optional()
      .describe('The setting is a move by whole seconds, which keeps the fraction'),
  }),
  z.strictObject({
    when: z.literal('daily'),
    atUtc: z
      .string()
      .regex(/^([01]\d|2[0-3]):[0-5]\d$/, 'must be a time of day such as 00:00')
      .describe('All clocks are set at this time, read or not'),
  }),
]);

/** The settings that every part has. */
export const commonRtcSettings = {
  mode: z
    .enum(['fixed', 'table'])
    .default('fixed')
    .describe('Whether firmware writes one value or picks it by temperature'),
  maxShiftMs: z
    .number()
    .min(0)
    .max(1e13)
    .default(0)
    .describe('Largest one-off move of the clock; 0 forbids it'),
  resolutionMs: z.number().positive().max(60_000).default(1).describe('Resolution of the clock readings'),
  shiftStepMs: z
    .int()
    .positive()
    .max(3_600_000)
    .optional()
    .describe('Every shift is a multiple of this; 1000 for DLMS'),
  billingIntervalS: z
    .int()
    .min(60)
    .max(86_400)
    .refine((intervalS) => 86_400 % intervalS === 0, 'must divide a day evenly, as 900 and 1800 do')
    .optional()
    .describe('No shift crosses the end of such an interval: its update says when it may be delivered'),
  sync: syncSchema
    .optional()
    .describe('When somebody else sets these clocks. If absent, it is worked out from the data'),
  truncates: z
    .boolean()
    .optional()
    .describe("The clock's seconds are rounded down, so a reading is up to `resolutionMs` low"),
  timeBase: z
    .enum(['crystal', 'mains'])
    .optional()
    .describe("A mains clock counts the grid's cycles, and gets no trim from its offsets"),
  builtIn: z
    .enum(['none', 'replaced', 'adds'])
    .optional()
    .describe("The firmware's own temperature compensation: our first write replaces it, or it adds to ours"),
  crystal: crystalSchema.optional().describe("The crystal's data sheet"),
  dlms: dlmsSettingsSchema.optional(),
};

const UNKNOWN_PART =
  `must be one of ${RTC_PART_NAMES.join(', ')}. ` +
  'Give none if you do not know the chip, or custom to describe another by its trim register';

function partSchema(names: string[], error: (issue: { input?: unknown }) => string | undefined) {
  return z
    .preprocess(
      (text: string) => (typeof text === 'string' ? partNameOf(text) : text),
      z.enum(names, { error }),
    )
    .describe("A part number of the chip's family, such as MCP7940N, is also taken");
}

/** An object that names a part, with that part's own settings and no other's, beside the fields of `shape`. */
function withPart<Shape extends z.ZodRawShape>(part: ReturnType<typeof partSchema>, shape: Shape) {
  return z
    .strictObject({
      part,
      trim: customTrimSchema.optional(),
      ...shape,
      periodS: rtcOptionSchemas.periodS.optional(),
      offsetMode: rtcOptionSchemas.offsetMode.optional(),
    })
    .superRefine((value, context) => {
      const chosen = value as ChosenPart;
      const refuse = (option: string, message: string) =>
        context.addIssue({ code: 'custom', path: [option], message });
      const isCustom = chosen.part === custom.name;
      const own = isCustom ? ['trim'] : Object.keys(knownChip(chosen.part)?.defaults ?? {});
      for (const option of ['trim', ...Object.keys(rtcOptionSchemas)] as (keyof ChosenPart)[]) {
        if (chosen[option] !== undefined && !own.includes(option))
          refuse(option, `is not a setting of ${chosen.part}`);
      }
      if (isCustom && !chosen.trim) refuse('trim', 'is required for the part custom');
    });
}

const trimmedPartSchema = partSchema(TRIMMED_PART_NAMES, ({ input }) =>
  input === none.name ? 'is none, which has no trim to compute' : undefined,
);

/** A calculator's request, which needs a part with a trim. */
export const withRtcPart = <Shape extends z.ZodRawShape>(shape: Shape) => withPart(trimmedPartSchema, shape);

/** A profile's `rtc` section. */
export const rtcSettingsSchema = withPart(
  partSchema(RTC_PART_NAMES, ({ input }) =>
    input === undefined ? 'is required. Give none if you do not know the chip' : UNKNOWN_PART,
  ),
  commonRtcSettings,
).meta({ id: 'RtcSettings' });

export type RtcSettings = z.infer<typeof rtcSettingsSchema>;
