// The members of both servers' events. These are protobuf messages in JSON, where a zero may be absent or null.
import { z } from 'zod';

const MAX_DETAIL_CHARS = 200;

/** A member that only adds to an event: if it is malformed, it counts as absent. */
export function hint<Output>(schema: z.ZodType<Output>) {
  return schema.optional().catch(undefined);
}

export function wholeOrZero(max: number) {
  return z
    .int()
    .min(0)
    .max(max)
    .nullish()
    .transform((value) => value ?? 0);
}

export const portSchema = wholeOrZero(255);
export const counterSchema = wholeOrZero(2 ** 32 - 1);

export const bytesSchema = z
  .string()
  .refine(
    (text) => /^[\w+/-]*={0,2}$/.test(text) && text.replace(/=/g, '').length % 4 !== 1,
    'must be base64',
  )
  .nullish()
  .transform((text) => new Uint8Array(Buffer.from(text ?? '', 'base64')));

export const euiSchema = z
  .string()
  .regex(/^[\da-f]{16}$/i, 'must be 16 hexadecimal digits')
  .toLowerCase();

export const decodedSchema = hint(
  z.custom<Record<string, unknown>>((value) => typeof value === 'object' && !!value && !Array.isArray(value)),
);

/** What each gateway said. One that is malformed is left out. */
export function gatewaysSchema<Output>(gateway: z.ZodType<Output>) {
  return hint(z.array(hint(gateway))).transform((list = []) => list.filter((entry) => entry !== undefined));
}

/** A server's own words, made one short line. */
export function quoted(text: string, maxChars = MAX_DETAIL_CHARS): string {
  const cut = text.length > maxChars ? `${text.slice(0, maxChars)}...` : text;
  return cut.replace(/[\p{C}\s]+/gu, ' ').trim();
}
