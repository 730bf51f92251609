import { InputError } from '#calibration';
import { z } from 'zod';

/** Device ids, profile names and groups: 1 to 128 characters, none of them a control or half a surrogate pair. */
export const NAME_PATTERN = /^[^\p{Cc}\p{Cs}\p{Zl}\p{Zp}]{1,128}$/u;
export const NAME_RULE = 'must be text of 1 to 128 printable characters';

export function isName(value: unknown): value is string {
  return typeof value === 'string' && NAME_PATTERN.test(value);
}

/** An id as given, composed and decomposed, which all name one device. An ASCII id has only the first. */
export function spellingsOf(name: string): string[] {
  return /^[ -~]*$/.test(name) ? [name] : [name, name.normalize('NFC'), name.normalize('NFD')];
}

export const nameSchema = z.string().refine(isName, NAME_RULE).meta({ minLength: 1, maxLength: 128 });

/** Refuses an id or a name that no route could reach: clients resolve `.` and `..` in a path, even percent-encoded. */
export function checkPathName(field: string, value: string): void {
  if (!isName(value)) throw new InputError(field, NAME_RULE);
  if (value === '.' || value === '..')
    throw new InputError(field, 'cannot be "." or "..", which no URL can hold');
}

export function isUuid(value: string): boolean {
  return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(value);
}
