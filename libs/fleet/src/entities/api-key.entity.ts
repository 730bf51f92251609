import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import type { Actor } from '../common/actor.js';
import { CASCADE, Instant } from './columns.js';
import { Tenant } from './tenant.entity.js';

export const ROLES = ['admin', 'operator', 'viewer', 'gateway'] as const;
export type Role = (typeof ROLES)[number];

/** The roles that a person can have, the most powerful first. */
export const PERSON_ROLES = ['admin', 'operator', 'viewer'] as const satisfies Role[];

/** Somebody whom the tenant's identity provider has vouched for. */
export interface Person {
  /** Derived from the issuer and the subject, so it stays the same when the name changes. */
  id: string;
  name: string;
  email: string | null;
}

@Entity('api_keys')
@ForeignKey(() => Tenant, ['tenantId'], ['id'], CASCADE)
export class ApiKey {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('uuid') id!: string;
  @Index('api_keys_hash', { unique: true }) @Column('bytea') hash!: Buffer;
  /** An integration's key has that integration's id, and may only post its events. */
  @Column('text') role!: Role | 'integration';
  /** Confines a gateway key to one group of devices. */
  @Column('text', { nullable: true }) groupName!: string | null;
  @Column('text', { nullable: true }) name!: string | null;
  /** A key with a person is that person's session. It always expires. */
  @Column('json', { nullable: true }) person!: Person | null;
  @Instant({ nullable: true }) expiresAtMs!: number | null;
  @Instant() createdAtMs!: number;
}

/** A key that an admin has made. */
export type UserKey = ApiKey & { role: Role };

export type Session = ApiKey & { role: (typeof PERSON_ROLES)[number]; person: Person; expiresAtMs: number };

export function actorOfPerson({ id, name, email }: Person): Actor {
  return { id: `person:${id}`, name: email === null || email === name ? name : `${name} (${email})` };
}

export function actorOfKey({ id, name, person }: ApiKey): Actor {
  return person ? actorOfPerson(person) : { id: `key:${id}`, name };
}
