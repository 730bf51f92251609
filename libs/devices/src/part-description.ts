import { z } from 'zod';

export const jsonSchemaSchema = z
  .record(z.string(), z.unknown())
  .meta({ id: 'JsonSchema', description: 'A JSON Schema (2020-12) with no references' });

export const partDescriptionSchema = z
  .object({
    kind: z.enum(['rtc', 'sensor', 'charger']).describe('The section of a profile that names the part'),
    name: z.string().describe('Unique within its kind'),
    title: z.string(),
    source: z.string().describe('The document that the facts come from'),
    settings: jsonSchemaSchema.describe("The whole of the profile's section when it names this part"),
    factory: jsonSchemaSchema.optional().describe("Of a sensor: what a device's `factory.sensor` may give"),
    ranges: z.array(z.object({ name: z.string(), min: z.number(), max: z.number(), unit: z.string() })),
    notes: z.array(z.string()).describe('What firmware or a designer has to know'),
    unconfirmed: z.array(z.string()).describe('Facts that rest on one source or none'),
  })
  .meta({ id: 'Part' });

export type PartDescription = z.infer<typeof partDescriptionSchema>;

/** What every part says of itself. */
export type PartFacts = Pick<PartDescription, 'name' | 'title' | 'source' | 'notes' | 'unconfirmed'>;

type Node = Record<string, unknown>;

/** What `schema` accepts, with every named schema written out in place so that a form can be built from it. */
export function settingsJsonSchema(schema: z.ZodType): Node {
  const { $defs = {}, ...root } = z.toJSONSchema(schema, { io: 'input' });
  const inline = (_key: string, value: unknown): unknown => {
    if (typeof value !== 'object' || value === null || !('$ref' in value)) return value;
    const { $ref, ...rest } = value;
    return inline('', { ...$defs[String($ref).replace('#/$defs/', '')], ...rest });
  };
  return JSON.parse(JSON.stringify(root, inline)) as Node;
}
