import { isObject } from '#devices';
import { hashOf, type Person } from '#fleet';

type Claims = Record<string, unknown> & { iss: string; sub: string };

const LONGEST_NAME = 128;

/** A claim as one printable line, without the characters that could hide or reorder text in a log. */
function lineOf(claim: unknown): string | undefined {
  if (typeof claim !== 'string') return undefined;
  const printable = claim.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, ' ').trim();
  return [...printable].slice(0, LONGEST_NAME).join('') || undefined;
}

export function personOf(claims: Claims): Person {
  const id = hashOf(JSON.stringify([claims.iss, claims.sub])).toString('hex', 0, 16);
  const email = claims.email_verified === false ? undefined : lineOf(claims.email);
  const name = lineOf(claims.name) ?? lineOf(claims.preferred_username) ?? email ?? lineOf(claims.sub);
  return { id, name: name ?? id, email: email ?? null };
}

/** A claim's name may itself have dots in it, as an address does, so it is taken for a path only if it is absent. */
export function groupsOf(claims: Record<string, unknown>, claim: string): string[] {
  const found =
    claims[claim] ??
    claim.split('.').reduce<unknown>((value, key) => (isObject(value) ? value[key] : undefined), claims);
  return [found].flat().filter((group) => typeof group === 'string');
}
