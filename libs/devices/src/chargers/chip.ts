import { InputError, type Spread } from '#calibration';
import { z } from 'zod';
import { ENDS, type ChargerPart, type End, type Limit } from './part.js';
import { CHARGER_PARTS, CUSTOM_CHARGER } from './registry.js';

function spreadSchema(lowest: number, highest: number) {
  const value = z.number().min(lowest).max(highest);
  return z
    .strictObject({ min: value, typ: value, max: value })
    .refine(({ min, typ, max }) => min <= typ && typ <= max, 'must have min <= typ <= max');
}

const voltsSchema = spreadSchema(0.001, 20).meta({ id: 'ThresholdVolts' });

/** In falling order of voltage. */
const ENTRIES = ['cold', 'cool', 'warm', 'hot'] as const;
export const THRESHOLDS = ENTRIES.flatMap((entry) => [entry, `${entry}Exit` as const]);
export type Entry = (typeof ENTRIES)[number];
type Threshold = (typeof THRESHOLDS)[number];
export type Thresholds = Partial<Record<Threshold, Spread>>;

/** An object with any of the thresholds. Not a record, whose keys OpenAPI 3.0 cannot name. */
export function byThreshold<Schema extends z.ZodType>(schema: Schema) {
  const shape = Object.fromEntries(THRESHOLDS.map((name) => [name, schema])) as Record<Threshold, Schema>;
  return z.strictObject(shape).partial();
}

export const chargerNameSchema = z.enum([...CHARGER_PARTS.map((part) => part.name), CUSTOM_CHARGER]);

export const nominalSettingSchema = z
  .strictObject({ coldC: z.number(), hotC: z.number() })
  .meta({ id: 'ChargerSetting', description: "A programmable charger's limits, by the data sheet's names" });

/** What a profile or a request may say of the charger beside its name. */
export const chipFields = {
  biasMicroamps: spreadSchema(0.1, 10_000).optional().describe("In place of the part's own"),
  thresholdVolts: byThreshold(voltsSchema).optional().describe("Beside or in place of the part's own"),
  setting: nominalSettingSchema
    .optional()
    .describe('What firmware writes by itself; default: the reset value'),
};

export type ChipFields = z.infer<z.ZodObject<typeof chipFields>>;

/** A part with a profile's own figures laid over it. */
export interface Chip extends Pick<ChargerPart, 'name' | 'biasMicroamps' | 'control' | End> {
  /** The cool, warm and exit thresholds that are known. */
  others: Thresholds;
}

export function isColdSide(entry: Entry): boolean {
  return entry === 'cold' || entry === 'cool';
}

function checkOrder(thresholds: Thresholds): void {
  const refuse = (name: string, side: string, other: string) =>
    new InputError(`thresholdVolts.${name}`, `must be ${side} ${other}: an NTC's voltage falls as it warms`);
  const known = ENTRIES.filter((entry) => thresholds[entry]);
  for (const [index, entry] of known.entries()) {
    const colder = known[index - 1];
    if (colder && thresholds[entry]!.typ >= thresholds[colder]!.typ) throw refuse(entry, 'below', colder);
  }
  for (const entry of ENTRIES) {
    const [enter, exit] = [thresholds[entry], thresholds[`${entry}Exit`]];
    if (!exit) continue;
    if (!enter) throw new InputError(`thresholdVolts.${entry}`, `is required with ${entry}Exit`);
    if (isColdSide(entry) ? exit.typ > enter.typ : exit.typ < enter.typ)
      throw refuse(`${entry}Exit`, isColdSide(entry) ? 'at or below' : 'at or above', entry);
  }
}

export function resolveChip(name: string, fields: ChipFields): Chip {
  const part = CHARGER_PARTS.find((candidate) => candidate.name === name);
  const given = fields.thresholdVolts ?? {};
  const biasMicroamps = fields.biasMicroamps ?? part?.biasMicroamps;
  if (!biasMicroamps) throw new InputError('biasMicroamps', `is required for a ${name} charger`);

  const programmed = ENDS.flatMap((end) => [end, `${end}Exit` as const]).find(
    (threshold) => given[threshold],
  );
  if (part?.control && programmed) {
    const reason = `is set by ${part.control.register} on ${name}; use ${CUSTOM_CHARGER} for other values`;
    throw new InputError(`thresholdVolts.${programmed}`, reason);
  }
  const { cold: coldVolts, hot: hotVolts, ...others } = given;
  const limitsOf = (end: End, volts: Spread | undefined): readonly Limit[] => {
    if (volts) return [{ volts }];
    if (!part) throw new InputError(`thresholdVolts.${end}`, `is required for a ${name} charger`);
    return part[end];
  };
  const [cold, hot] = [limitsOf('cold', coldVolts), limitsOf('hot', hotVolts)];
  checkOrder({ ...others, cold: cold[0]!.volts, hot: hot[0]!.volts });
  return { name, biasMicroamps, control: part?.control, cold, hot, others };
}
