import type { CrystalSheet } from '#calibration';
import { z } from 'zod';
import type { PartFacts } from '../part-description.js';
import { registerNameSchema, registerWriteSchema, type Register, type RegisterWrite } from '../registers.js';

/** A finer step than this is no register's, and the search for a part's step starts below it. */
export const FINEST_STEP_PPM = 1e-6;

export const customTrimSchema = z
  .strictObject({
    register: registerNameSchema.describe("The register's name, as acks and samples give it"),
    address: z
      .int()
      .min(0)
      .max(2 ** 32 - 1),
    bits: z.int().min(2).max(16).describe("How many of the register's lowest bits hold the trim"),
    encoding: z
      .enum(['twos-complement', 'sign-magnitude'])
      .describe('In `sign-magnitude`, a value whose top bit is set is negative'),
    ppmPerStep: z
      .number()
      .min(-10_000)
      .max(10_000)
      .refine((ppm) => Math.abs(ppm) >= FINEST_STEP_PPM, `must be at least ${FINEST_STEP_PPM} in size`)
      .describe('What the value +1 does to the rate; positive speeds the clock up'),
  })
  .meta({ id: 'CustomTrim', description: 'The trim register of the part `custom`' });

export const trimTableSchema = z
  .object({
    ...registerWriteSchema.omit({ value: true }).shape,
    startC: z.number().describe('The temperature of the first entry'),
    stepC: z.number().describe('From one entry to the next'),
    values: z.array(z.int()).describe("Each like a write's `value`. The end entries hold beyond the ends"),
    unit: z.literal('mHz').optional().describe('Set when the values are crystal errors, not register values'),
  })
  .meta({ id: 'TrimTable', description: 'Firmware takes the entry nearest its temperature' });

/** The `rtc` section of an update. It holds all that is needed to tell what it does to the clock. */
export const rtcSectionSchema = z
  .object({
    part: z.string(),
    mode: z.enum(['fixed', 'table']),
    writes: z.array(registerWriteSchema).describe("To be made in this order, and before a table's entry"),
    correctionPpm: z.number().optional().describe('Fixed mode: what the writes achieve'),
    table: trimTableSchema.optional(),
    periodS: z.int().optional().describe('`s1c17w18`: firmware writes the register once in each such period'),
    minRewriteS: z.int().optional().describe('`m41t83`: least time between two writes of the register'),
    trim: customTrimSchema.optional(),
  })
  .meta({ id: 'RtcSection' });

export type CustomTrim = z.infer<typeof customTrimSchema>;
export type TrimTable = z.infer<typeof trimTableSchema>;
export type RtcSection = z.infer<typeof rtcSectionSchema>;

/** A rate in ppm as a function of the temperature that the device's firmware computes. */
export type PpmByTemperature = (tempC: number) => number;

/** The settings that only some parts have. */
export const rtcOptionSchemas = {
  periodS: z
    .int()
    .min(1)
    .max(86_400)
    .describe('`s1c17w18`: seconds between two corrections; 900 unless given'),
  offsetMode: z
    .literal([0, 1])
    .describe('`pcf8523` and `pcf85063a`: 0 (the default) has steps of 4.34 ppm, 1 of 4.07 ppm'),
};

export type RtcOptions = {
  [Name in keyof typeof rtcOptionSchemas]?: z.infer<(typeof rtcOptionSchemas)[Name]>;
};

/** A part with its own settings. */
export type ChosenPart = RtcOptions & { part: string; trim?: CustomTrim };

/** When firmware may or must write the register. */
export type Timing = Pick<RtcSection, 'periodS' | 'minRewriteS'>;

export interface FixedTrim {
  writes: RegisterWrite[];
  correctionPpm: number;
  /** The wanted correction lies more than half a step beyond the part's range. */
  saturated: boolean;
}

export interface TableTrim {
  writes: RegisterWrite[];
  table: TrimTable;
}

/** How a chip is trimmed. Corrections are positive where they speed the clock up, whatever the chip's own sign. */
export interface Trimmer {
  /** The register that a table drives. */
  register: Register;
  /** The reachable correction nearest to the wanted one. */
  fixed(correctionPpm: number, options?: RtcOptions): FixedTrim;
  table(correctionPpmAt: PpmByTemperature, options?: RtcOptions): TableTrim;
  /** The correction that each value of `register` brings, given what the other registers hold. */
  decoder(valueOf: (register: Register) => number, timing: Timing): (value: number) => number;
}

/** One RTC chip. */
export interface RtcPart extends PartFacts, Trimmer {
  /** Matches the start of its family's part numbers, in lower case and with letters and digits alone. */
  family?: RegExp;
  /** A register that cannot be read back, with the test of a value that firmware gives from its own memory instead. */
  writeOnly?: { register: string; isPlausible(value: number): boolean };
  /** The settings that it takes beyond the common ones, with their defaults. */
  defaults?: RtcOptions;
  /** Where its oscillator is not the usual tuning fork. A profile's own `crystal` goes before this. */
  crystal?: Partial<CrystalSheet>;
  timing?(options: RtcOptions): Timing;
}
