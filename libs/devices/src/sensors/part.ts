import { z } from 'zod';
import type { PartFacts } from '../part-description.js';

/** A raw code at a known temperature. */
export interface CodePoint {
  tempC: number;
  adc: number;
  vdd?: number;
}

/** Between raw codes and temperatures, unrounded and unclamped. Either way gives NaN where there is no answer. */
export interface Conversion {
  toC(adc: number, vdd?: number): number;
  toCode(tempC: number, vdd?: number): number;
}

export type Constants = Record<string, number | undefined>;

/** One unit's sensor in its circuit. `Own` are the constants that the part's firmware holds. */
export interface Circuit<Own = Constants> {
  /** The codes at the two rails, and the step between codes if it is not 1. */
  codes: { lowest: number; highest: number; step?: number };
  /** Set where the code is that of a plain ADC. */
  bits?: number;
  /** The usual supply; set where a code's meaning depends on the supply. */
  vdd?: number;
  /** From the profile and from what the chip itself holds, before any calibration on the production line. */
  nominal: Own;
  /** The design is a table, whose shape no constants can change. */
  tabulated?: boolean;
  /** The rows of the profile's table, where `nominal` is only a fit to them. */
  fittedTo?: readonly CodePoint[];
  convert(constants: Own): Conversion;
  /** The constants that best suit the points. One point moves the offset of `start` and keeps its shape. */
  fit(points: readonly CodePoint[], start: Own): Own;
  /** The temperatures at which a production line that gave these constants made the unit read true. */
  calibratedAtC(given: Partial<Own>): number[];
  /** The temperature at which the chip's maker measured this unit, if that was one point. */
  chipPointC?: number;
  /** The resistance that a code shows, where the sensor is a thermistor. */
  ohmsAt?(adc: number): number;
  /** The code that a reported number stands for, where they can differ. */
  decode?(adc: number): number;
  /** Firmware leaves the highest and lowest of several readings out of their mean. */
  dropsExtremes?: boolean;
}

export interface SensorPart extends PartFacts {
  settings: z.ZodObject;
  constants: z.ZodObject;
  /** Any of the constants, and what the chip itself holds. */
  factory: z.ZodObject;
  /** Takes what `settings` and `factory` have passed. */
  open(settings: object, factory: object): Circuit;
}

type Parsed<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;

export const SENSOR_FORMS = ['equation', 'table', 'an942'] as const;
export type SensorForm = (typeof SENSOR_FORMS)[number];

const formSchema = z
  .enum(SENSOR_FORMS)
  .optional()
  .describe(
    "What firmware holds: the part's own constants (the default), codes by temperature, or AN942 end points",
  );

/** Checks a part's code against its own schemas, then forgets their types so that all parts fit one list. */
export function defineSensorPart<
  Settings extends z.ZodRawShape,
  Own extends z.ZodRawShape,
  Chip extends z.ZodRawShape = Record<never, never>,
>(
  part: PartFacts & {
    settings: Settings;
    constants: Own;
    chip?: Chip;
    open(settings: Parsed<Settings>, factory: Partial<Parsed<Own> & Parsed<Chip>>): Circuit<Parsed<Own>>;
  },
): SensorPart {
  const { settings, constants, chip, ...rest } = part;
  return {
    ...(rest as PartFacts & Pick<SensorPart, 'open'>),
    settings: z.strictObject({ part: z.literal(part.name), ...settings, form: formSchema }),
    constants: z.strictObject(constants),
    factory: z.strictObject({ ...constants, ...chip }).partial(),
  };
}

export const adcBitsSchema = z.int().min(8).max(24).describe("The ADC's resolution");
export const voltsSchema = z.number().min(0.5).max(50);

/** A plain ADC of so many bits. */
export const adcOf = (bits: number) => ({ bits, codes: { lowest: 0, highest: 2 ** bits - 1 } });
