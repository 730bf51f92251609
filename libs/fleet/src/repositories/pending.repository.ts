import { PLAN_AGAIN } from '#control';
import { arrayOf } from '../sql/arrays.js';
import { epochMs, sql, timestamp, type Sql } from '../sql/sql.js';
import { TenantRepository, type Transaction } from '../sql/transaction.js';
import { PendingMark } from '../entities/pending-mark.entity.js';

export type Pending = Pick<PendingMark, 'deviceId' | 'changedFromMs' | 'heard'>;
export type TakenMark = Pending & Pick<PendingMark, 'replan'>;

export interface TenantWork {
  id: number;
  hasProfileMarks: boolean;
}

/** The tenants that have pending devices, in order of id. They are found by skipping through the index. */
export function tenantsWithWork(tx: Transaction): Promise<TenantWork[]> {
  return tx.rows(sql`
    WITH RECURSIVE busy (id) AS (
      SELECT min(tenant_id) FROM pending_marks
      UNION ALL
      SELECT (SELECT min(tenant_id) FROM pending_marks WHERE tenant_id > busy.id) FROM busy WHERE id IS NOT NULL)
    SELECT id, bool_or(of_profile) AS "hasProfileMarks" FROM (
      SELECT id, false AS of_profile FROM busy WHERE id IS NOT NULL UNION ALL SELECT tenant_id, true FROM profile_marks) marks
    GROUP BY id ORDER BY id`);
}

/** The work that waits. It is marked in the transaction that causes it, so no lost job or crash can lose it. */
export class PendingRepository extends TenantRepository {
  /** Whether this transaction has left work for the workers. */
  hasMarked = false;
  /** For queries in order of `id`. */
  private readonly aged = sql`FROM pending_marks WHERE tenant_id = ${this.tenantId} AND id > 0`;

  mark(marks: readonly Pending[]): Promise<void> {
    this.hasMarked ||= marks.length > 0;
    return this.tx.insertAll(
      PendingMark,
      marks.map((mark) => ({ tenantId: this.tenantId, ...mark, replan: true })),
    );
  }

  /**
   * Marks the devices of an upload. One that is already waiting from as early keeps that mark, which is held until
   * this transaction ends, so that no worker can take it before the new samples show. The first device is marked in any
   * case, since `isInBurst` goes by the newest mark.
   */
  async markHeard(marks: readonly Omit<Pending, 'heard'>[], isCrowded = false): Promise<void> {
    if (marks.length === 0) return;
    this.hasMarked = true;
    await this.tx.run(sql`
      INSERT INTO pending_marks (tenant_id, device_id, changed_from, heard, crowded)
      SELECT ${this.tenantId}, device_id, changed_from, true, ${isCrowded}
      FROM unnest(${arrayOf('int4', marks, (mark) => mark.deviceId)},
        ${arrayOf('timestamptz', marks, (mark) => mark.changedFromMs)}) WITH ORDINALITY given (device_id, changed_from, place)
      WHERE place = 1 OR NOT EXISTS (
        SELECT FROM pending_marks WHERE tenant_id = ${this.tenantId} AND device_id = given.device_id
          AND heard AND changed_from <= given.changed_from FOR KEY SHARE SKIP LOCKED)`);
  }

  markDevices(deviceIds: readonly number[], changedFromMs = PLAN_AGAIN): Promise<void> {
    return this.mark(deviceIds.map((deviceId) => ({ deviceId, changedFromMs, heard: false })));
  }

  /** For devices that any refit will serve. A mark that one has is held, as in `markHeard`. Counts the others. */
  async markUnlessPending(deviceIds: readonly number[]): Promise<number> {
    if (deviceIds.length === 0) return 0;
    this.hasMarked = true;
    return this.tx.run(sql`
      INSERT INTO pending_marks (tenant_id, device_id, changed_from, heard)
      SELECT ${this.tenantId}, given.id, ${timestamp(PLAN_AGAIN)}, false FROM unnest(${deviceIds}::int4[]) given (id)
      WHERE NOT EXISTS (
        SELECT FROM pending_marks WHERE tenant_id = ${this.tenantId} AND device_id = given.id FOR KEY SHARE SKIP LOCKED)`);
  }

  /** Marks any one device of the profile. False if it has none. */
  async markOneOf(profileId: number): Promise<boolean> {
    const rows = await this.tx.rows<{ id: number }>(sql`
      SELECT id FROM devices WHERE tenant_id = ${this.tenantId} AND profile_id = ${profileId} ORDER BY name LIMIT 1`);
    await this.markDevices(rows.map(({ id }) => id));
    return rows.length > 0;
  }

  /** While profiles are being marked it is a lower bound, since the devices yet to be reached may have marks already. */
  async countDevices(): Promise<number> {
    const own = sql`WHERE tenant_id = ${this.tenantId}`;
    const [row] = await this.tx.rows<{ count: number }>(sql`
      SELECT greatest((SELECT count(DISTINCT device_id) FROM pending_marks ${own}),
        (SELECT sum(devices_left) FROM profile_marks ${own})) AS count`);
    return row!.count;
  }

  /**
   * Whether the newest mark is younger than `gapMs` and the oldest younger than `longestMs`, and either more than
   * `marks` wait or one of those that do is crowded.
   */
  async isInBurst({
    marks,
    gapMs,
    longestMs,
  }: Record<'marks' | 'gapMs' | 'longestMs', number>): Promise<boolean> {
    const youngerThan = (ageMs: number) =>
      sql`marked_at > clock_timestamp() - ${ageMs} * interval '1 millisecond'`;
    const found = await this.tx.run(sql`
      SELECT WHERE (SELECT ${youngerThan(gapMs)} ${this.aged} ORDER BY id DESC LIMIT 1)
        AND (SELECT ${youngerThan(longestMs)} ${this.aged} ORDER BY id LIMIT 1)
        AND (SELECT count(*) > ${marks} OR bool_or(crowded) FROM (SELECT crowded ${this.aged} ORDER BY id LIMIT ${marks + 1}) oldest)`);
    return found > 0;
  }

  /** How long the oldest mark has waited; 0 if there is none. */
  async longestWaitS(): Promise<number> {
    const [row] = await this.tx.rows<{ waitS: number }>(sql`
      SELECT date_part('epoch', clock_timestamp() - marked_at) AS "waitS" ${this.aged} ORDER BY id LIMIT 1`);
    return row?.waitS ?? 0;
  }

  /** Locks the devices of the oldest marks, passing over `except`, and devices and marks that another transaction has. */
  lockOldest(marks: number, except: readonly number[] = []): Promise<number[]> {
    const others = except.length > 0 ? sql`AND device_id NOT IN (SELECT unnest(${except}::int4[]))` : sql``;
    return this.lockFirst(
      marks,
      sql`SELECT device_id ${this.aged} ${others} ORDER BY id FOR UPDATE SKIP LOCKED`,
    );
  }

  lock(deviceIds: readonly number[]): Promise<number[]> {
    return this.lockFirst(deviceIds.length, sql`SELECT unnest(${deviceIds}::int4[]) AS device_id`);
  }

  /** Gives the marks of locked devices, and removes all but those that an upload holds: its samples are yet to show. */
  take(deviceIds: readonly number[]): Promise<TakenMark[]> {
    const own = sql`FROM pending_marks WHERE tenant_id = ${this.tenantId} AND device_id = ANY(${deviceIds})`;
    return this.tx.rows(sql`
      WITH taken AS (DELETE FROM pending_marks WHERE ctid = ANY(ARRAY(SELECT ctid ${own} FOR UPDATE SKIP LOCKED)))
      SELECT device_id AS "deviceId", ${epochMs(sql`min(changed_from)`)} AS "changedFromMs", bool_or(heard) AS heard,
        bool_or(replan OR NOT heard) AS replan
      ${own} GROUP BY device_id`);
  }

  private async lockFirst(limit: number, candidates: Sql): Promise<number[]> {
    const rows = await this.tx.rows<{ id: number }>(sql`
      SELECT s.device_id AS id FROM (${candidates}) m,
      LATERAL (SELECT device_id FROM device_states WHERE tenant_id = ${this.tenantId} AND device_id = m.device_id
        FOR NO KEY UPDATE SKIP LOCKED) s
      LIMIT ${limit}`);
    return [...new Set(rows.map((row) => row.id))];
  }
}
