/** As much of JSON Schema as a form is built from. */
export interface JsonSchema {
  $ref?: string;
  type?: string;
  title?: string;
  description?: string;
  default?: unknown;
  format?: string;
  writeOnly?: boolean;
  const?: unknown;
  enum?: unknown[];
  properties?: Record<string, JsonSchema>;
  required?: string[];
  items?: JsonSchema;
  allOf?: JsonSchema[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
}

export type Values = Record<string, unknown>;

export function isValues(value: unknown): value is Values {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function branchesOf(schema: JsonSchema): JsonSchema[] | undefined {
  return (schema.anyOf ?? schema.oneOf)?.filter(({ type }) => type !== 'null');
}

/** A form has no null: an empty field is left out. */
export function withoutNull(schema: JsonSchema): JsonSchema {
  const branches = branchesOf(schema);
  return branches?.length === 1 ? { ...schema, anyOf: undefined, oneOf: undefined, ...branches[0] } : schema;
}

/** The values that a schema allows, if they can be listed. */
export function choicesOf(schema: JsonSchema): unknown[] | undefined {
  if (schema.const !== undefined) return [schema.const];
  const lists = branchesOf(schema)?.map(choicesOf);
  return schema.enum ?? (lists?.every((list) => list !== undefined) ? lists.flat() : undefined);
}

/** Whether a value is meant for this branch of a union. It need not be complete. */
export function fits(schema: JsonSchema, value: unknown): boolean {
  const choices = choicesOf(schema);
  if (choices) return choices.includes(value);
  if (Array.isArray(value)) return schema.type === 'array';
  if (!isValues(value)) return typeof value === (schema.type === 'integer' ? 'number' : schema.type);
  return Object.entries(value).every(([name, field]) => {
    const property = schema.properties?.[name];
    return property && (choicesOf(property)?.includes(field) ?? true);
  });
}

/** The fields of `value` that also fit `schema`, plus the schema's required constants. */
export function carryOver(schema: JsonSchema, value: unknown): Values {
  const kept = Object.entries(isValues(value) ? value : {}).filter(([name, field]) =>
    fits(schema, { [name]: field }),
  );
  const fixed = Object.entries(schema.properties ?? {}).flatMap(([name, property]) => {
    const choices = choicesOf(property);
    return choices?.length === 1 && schema.required?.includes(name) ? [[name, choices[0]] as const] : [];
  });
  return Object.fromEntries([...kept, ...fixed]);
}

// The API's names end in their unit. Longer endings come first.
const UNITS = Object.entries({
  PpmPerC2: 'ppm/°C²',
  SPerDay: 's/day',
  PerKwh: 'per kWh',
  Microamps: 'µA',
  Volts: 'V',
  Ohms: 'Ω',
  Days: 'days',
  Ppm: 'ppm',
  Pct: '%',
  Ua: 'µA',
  Hz: 'Hz',
  Kw: 'kW',
  Ms: 'ms',
  C: '°C',
  S: 's',
});
const SPELLINGS: Record<string, string> = {
  adc: 'ADC',
  api: 'API',
  url: 'URL',
  ca: 'CA',
  ntc: 'NTC',
  ts: 'TS',
  dlms: 'DLMS',
  utc: 'UTC',
};
const LABELS: Record<string, string> = {
  steinhartHart: 'Steinhart-Hart',
  mvPerC: 'Slope (mV/°C)',
  cPerCount: 'Step (°C a count)',
  tempC: 'Temperature (°C)',
  ohms: 'Resistance (Ω)',
  r25: 'R25 (Ω)',
  beta: 'Beta (K)',
  vref: 'Reference (V)',
  vdd: 'Supply (V)',
};

/** `maxShiftMs` as "Max shift (ms)". */
export function labelOf(name: string): string {
  if (LABELS[name]) return LABELS[name];
  const [ending = '', unit] = UNITS.find(([each]) => name.endsWith(each)) ?? [];
  const text = name
    .slice(0, name.length - ending.length)
    .split(/(?=[A-Z])/)
    .map((word) => SPELLINGS[word.toLowerCase()] ?? word.toLowerCase())
    .join(' ');
  return text.charAt(0).toUpperCase() + text.slice(1) + (unit ? ` (${unit})` : '');
}
