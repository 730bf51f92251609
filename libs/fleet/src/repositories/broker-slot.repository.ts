import { BrokerSlot } from '../entities/broker-slot.entity.js';
import { sql, timestamp, type Sql } from '../sql/sql.js';
import { TenantRepository, type Transaction } from '../sql/transaction.js';

export type SlotKey = Pick<BrokerSlot, 'tenantId' | 'integrationId' | 'slot'>;
export type SlotStatus = Pick<BrokerSlot, 'state' | 'sinceMs' | 'error'>;
export type LeasedSlot = BrokerSlot & { isHeld: boolean };

/** A dead worker's slots are free after this long. */
const LEASE_END = sql`now() + interval '6 s'`;
const IS_HELD = sql`(holder IS NOT NULL AND held_until > now())`;
const CONNECTING = sql`state = 'connecting', since = now(), error = NULL`;

function is({ tenantId, integrationId, slot }: SlotKey): Sql {
  return sql`tenant_id = ${tenantId} AND integration_id = ${integrationId} AND slot = ${slot}`;
}

export class BrokerSlotRepository extends TenantRepository {
  /** For every save of an integration's settings. The slots' holders then connect again. */
  async provide(integrationId: string, connections: number): Promise<void> {
    await this.tx.run(sql`
      UPDATE broker_slots SET is_wanted = slot < ${connections}, revision = revision + 1, ${CONNECTING}
      WHERE tenant_id = ${this.tenantId} AND integration_id = ${integrationId}`);
    await this.tx.run(sql`
      INSERT INTO broker_slots (tenant_id, integration_id, slot, revision, is_wanted, filters, held_until, state, since)
      SELECT ${this.tenantId}, ${integrationId}, slot, 1, true, '[]', now(), 'connecting', now()
      FROM generate_series(0, ${connections}::int4 - 1) slot ON CONFLICT DO NOTHING`);
  }

  /** As users see them. */
  async connections(integrationId: string) {
    const slots = await this.tx.entities<BrokerSlot, LeasedSlot>(
      BrokerSlot,
      sql`SELECT *, ${IS_HELD} AS "isHeld" FROM broker_slots
        WHERE tenant_id = ${this.tenantId} AND integration_id = ${integrationId} AND is_wanted ORDER BY slot`,
    );
    return slots.map(({ isHeld, heldUntilMs, state, sinceMs, error }) =>
      isHeld ? { state, sinceMs, error } : { state: 'unserved' as const, sinceMs: heldUntilMs, error: null },
    );
  }
}

/** One worker's dealings with every tenant's slots. The rows are the only locks, so a pooler may stand between. */
export class SlotLeases {
  constructor(
    private readonly tx: Transaction,
    private readonly worker: string,
  ) {}

  all(): Promise<LeasedSlot[]> {
    return this.tx.entities<BrokerSlot, LeasedSlot>(
      BrokerSlot,
      sql`SELECT *, ${IS_HELD} AS "isHeld" FROM broker_slots ORDER BY tenant_id, integration_id, slot`,
    );
  }

  async lock(key: SlotKey): Promise<BrokerSlot | undefined> {
    const [slot] = await this.tx.entities(
      BrokerSlot,
      sql`SELECT * FROM broker_slots WHERE ${is(key)} FOR UPDATE`,
    );
    return slot;
  }

  async renewAll(): Promise<void> {
    await this.setUnlocked(sql`held_until = ${LEASE_END}`, sql`holder = ${this.worker}`);
  }

  async takeFree(): Promise<void> {
    await this.setUnlocked(
      sql`holder = ${this.worker}, held_until = ${LEASE_END}, heir = NULL, ${CONNECTING}`,
      sql`NOT ${IS_HELD}`,
    );
  }

  async askFor(slot: BrokerSlot): Promise<void> {
    await this.setUnlocked(
      sql`heir = ${this.worker}`,
      sql`${is(slot)} AND holder = ${slot.holder} AND heir IS NULL`,
    );
  }

  /** A status that earlier settings led to is not stored. */
  async report(slot: BrokerSlot, { state, sinceMs, error }: SlotStatus): Promise<void> {
    await this.setUnlocked(
      sql`state = ${state}, since = ${timestamp(sinceMs)}, error = ${error}`,
      sql`${this.holds(slot)} AND revision = ${slot.revision}`,
    );
  }

  /** Renews the lease too. */
  async noteFilters(key: SlotKey, filters: readonly string[]): Promise<void> {
    await this.tx.run(sql`
      UPDATE broker_slots SET filters = ${JSON.stringify(filters)}, held_until = ${LEASE_END} WHERE ${this.holds(key)}`);
  }

  /** To its heir, or else to whoever comes first. */
  async release(key: SlotKey): Promise<void> {
    await this.tx.run(sql`
      UPDATE broker_slots SET holder = heir, heir = NULL, ${CONNECTING},
        held_until = CASE WHEN heir IS NULL THEN now() ELSE ${LEASE_END} END
      WHERE ${this.holds(key)}`);
  }

  async removeUnwanted(key: SlotKey): Promise<void> {
    await this.tx.run(sql`DELETE FROM broker_slots WHERE ${this.holds(key)} AND NOT is_wanted`);
  }

  private holds(key: SlotKey): Sql {
    return sql`${is(key)} AND holder = ${this.worker}`;
  }

  /** Skips locked rows, so that one tenant's long transaction costs no other tenant its leases. */
  private setUnlocked(changes: Sql, condition: Sql): Promise<number> {
    return this.tx.run(sql`
      UPDATE broker_slots SET ${changes} WHERE (tenant_id, integration_id, slot) IN (
        SELECT tenant_id, integration_id, slot FROM broker_slots WHERE ${condition} FOR UPDATE SKIP LOCKED)`);
  }
}
