import type { Hmac } from '#devices';
import { createHash, createHmac, randomBytes } from 'node:crypto';

export function newSecret(prefix: string): string {
  return `${prefix}_${randomBytes(32).toString('base64url')}`;
}

export const hmacSha256: Hmac = (key, data) => createHmac('sha256', key).update(data).digest();

/** A key has 256 random bits, so a fast unsalted hash is enough, and lets it be looked up. */
export function hashOf(secret: string): Buffer {
  return createHash('sha256').update(secret).digest();
}
