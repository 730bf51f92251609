import { z } from 'zod';
import { isObject } from '../input/rows.js';
import { REGISTER_NAME, REGISTER_NAME_CHARS } from '../registers.js';

/** The stored form of a sample sizes its buffer by these limits. */
export const REGISTER_LIMITS = { count: 8, nameChars: REGISTER_NAME_CHARS, value: 2 ** 32 - 1 } as const;

const valueSchema = z.int().min(0).max(REGISTER_LIMITS.value);

function faultOf(registers: unknown): string | undefined {
  if (!isObject(registers)) return 'must be an object of names and values, such as {"OSCTRIM":148}';
  const names = Object.keys(registers);
  if (names.length === 0 || names.length > REGISTER_LIMITS.count)
    return `must hold 1 to ${REGISTER_LIMITS.count} registers, not ${names.length}`;
  for (const name of names) {
    if (!REGISTER_NAME.test(name))
      return `must have names of 1 to ${REGISTER_LIMITS.nameChars} printable ASCII characters`;
    if (name === '__proto__') return 'cannot have the name "__proto__"';
    if (!valueSchema.safeParse(registers[name]).success)
      return `must give ${JSON.stringify(name)} a whole number from 0 to ${REGISTER_LIMITS.value}`;
  }
  return undefined;
}

/** What some registers hold, by name. The check comes before zod's record, which would skip `__proto__` unchecked. */
export const registerValuesSchema = z.preprocess(
  (registers, context) => {
    const message = faultOf(registers);
    if (message) context.addIssue({ code: 'custom', message });
    return registers;
  },
  z
    .record(z.string().regex(REGISTER_NAME), valueSchema)
    .meta({ minProperties: 1, maxProperties: REGISTER_LIMITS.count }),
);

export type RegisterValues = z.infer<typeof registerValuesSchema>;

export function sameRegisters(one: RegisterValues, other: RegisterValues): boolean {
  const names = Object.keys(one);
  return names.length === Object.keys(other).length && names.every((name) => one[name] === other[name]);
}
