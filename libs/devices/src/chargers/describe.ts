import { z } from 'zod';
import { settingsJsonSchema, type PartDescription } from '../part-description.js';
import { ENDS, TS_NETWORK_NOTE, type ChargerPart } from './part.js';
import { CHARGER_PARTS, CUSTOM_CHARGER } from './registry.js';
import { chargerFieldsSchema } from './settings.js';

const watchedSchema = chargerFieldsSchema.omit({ setting: true });

function describePart(part: ChargerPart): PartDescription {
  const { name, title, source, notes, unconfirmed, biasMicroamps } = part;
  const fields: z.ZodObject = part.control ? chargerFieldsSchema : watchedSchema;
  const limits = ENDS.flatMap((end) =>
    part[end].map(({ volts: { min, max }, code }) => {
      const name = code ? `${end} threshold, ${code.nominalC} C` : `${end} threshold`;
      return { name, min, max, unit: 'V' };
    }),
  );
  return {
    kind: 'charger',
    name,
    title,
    source,
    settings: settingsJsonSchema(fields.extend({ part: z.literal(name) })),
    ranges: [{ name: 'bias', min: biasMicroamps.min, max: biasMicroamps.max, unit: 'uA' }, ...limits],
    notes,
    unconfirmed,
  };
}

export function describeChargerParts(): PartDescription[] {
  const customSchema = watchedSchema
    .required({ biasMicroamps: true, thresholdVolts: true })
    .extend({ part: z.literal(CUSTOM_CHARGER) });
  const custom: PartDescription = {
    kind: 'charger',
    name: CUSTOM_CHARGER,
    title: 'Any charger that biases its thermistor with a current',
    source: TS_NETWORK_NOTE,
    settings: settingsJsonSchema(customSchema),
    ranges: [],
    notes: [
      'Give the bias and at least the cold and hot thresholds. It is checked and alerted on, and never written.',
    ],
    unconfirmed: [],
  };
  return [...CHARGER_PARTS.map(describePart), custom];
}
