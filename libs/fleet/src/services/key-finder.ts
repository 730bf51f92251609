import { indexBy } from '#calibration';
import { setTimeout as sleep } from 'node:timers/promises';
import { hashOf } from '../common/secrets.js';
import type { Database } from '../database/database.js';
import { ApiKey } from '../entities/api-key.entity.js';
import type { Tenant } from '../entities/tenant.entity.js';
import { arrayOf } from '../sql/arrays.js';
import { sql } from '../sql/sql.js';
import { GroupCommit, GROUPS } from './group-commit.js';

export type KeyInUse = ApiKey & Pick<Tenant, 'requestsPerMinute'> & { tenant: string };

/** How long a busy key is taken to be as it was found, from the moment when its query was begun. */
const LEASE_MS = 50;

/** All tenants share this line, so one's flood should meet its own limit first. No body has been read yet. */
const LOOK_UPS = { ...GROUPS, rows: 20_000, rowsInHand: 20_000, itemsWaiting: 20_000, crowd: Infinity };

/** Whoever has committed a change to a key waits for this before answering. Then no process has the old key. */
export async function outlastKeyLeases(): Promise<void> {
  // A timer may fire a little early, and machines' clocks differ a little in rate.
  await sleep(LEASE_MS + 5);
}

/** Finds whose a key is. Concurrent requests share a query, and a key that several of them bring is leased. */
export class KeyFinder {
  private readonly lookUps = new GroupCommit((secrets: string[]) => this.lookUp(secrets), LOOK_UPS);
  private readonly leases = new Map<string, { key: KeyInUse; untilMs: number }>();

  constructor(private readonly database: Database) {}

  async find(secret: string): Promise<KeyInUse | undefined> {
    const { key, untilMs = 0 } = this.leases.get(secret) ?? {};
    if (key && performance.now() < untilMs && Date.now() < (key.expiresAtMs ?? Infinity)) return key;
    return this.lookUps.submit('keys', secret);
  }

  private async lookUp(secrets: string[]): Promise<(KeyInUse | undefined)[]> {
    const beganMs = performance.now();
    const distinct = [...new Set(secrets)];
    const keys = await this.database.callFunction((tx) =>
      tx.entities<ApiKey, KeyInUse & { place: number }>(
        ApiKey,
        sql`SELECT (key).*, tenant, requests_per_minute AS "requestsPerMinute", place
            FROM unnest(${arrayOf('bytea', distinct, hashOf)}) WITH ORDINALITY wanted (hash, place), key_in_use(wanted.hash)`,
      ),
    );
    const found = indexBy(keys, ({ place }) => distinct[place - 1]!);
    for (const [secret, { untilMs }] of this.leases) if (untilMs < beganMs) this.leases.delete(secret);
    const seen = new Set<string>();
    return secrets.map((secret) => {
      const key = found.get(secret);
      if (key && seen.has(secret)) this.leases.set(secret, { key, untilMs: beganMs + LEASE_MS });
      seen.add(secret);
      return key;
    });
  }
}
