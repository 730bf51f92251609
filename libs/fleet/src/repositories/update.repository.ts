import {
  move,
  PROGRESS,
  type Curves,
  type DeviceOutcome,
  type DeviceRecord,
  type Update,
  type UpdateState,
} from '#control';
import { isUuid } from '#devices';
import { v7 as uuidv7 } from 'uuid';
import { z } from 'zod';
import { NotFoundError } from '../common/errors.js';
import { packJson, unpackJson } from '../common/packing/packed-json.js';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { Calibration } from '../entities/calibration.entity.js';
import { UpdateEntity } from '../entities/update.entity.js';
import { arrayOf } from '../sql/arrays.js';
import { andIf, joined, sql, timestamp, type Sql } from '../sql/sql.js';
import { TenantRepository, type TenantTransaction } from '../sql/transaction.js';
import { newestWith, tally, total } from './tallies.js';

/** An update with its device's own id. */
export type NamedUpdate = UpdateEntity & { device: string };

export interface UpdateFilter {
  deviceId?: number;
  rolloutId?: string;
  state?: UpdateState;
}

/** Applied versions, before the one in force at a refit's start, that its verdicts may still look back to. */
export const EARLIER_VERSIONS = 8;

/** Reads the result of `SELECT u.*` as whole updates, in whichever form they are stored. */
export async function readUpdates<Extra = unknown>(
  tx: TenantTransaction,
  query: Sql,
): Promise<(UpdateEntity & Extra)[]> {
  const updates = await tx.entities<UpdateEntity, Extra>(UpdateEntity, query);
  for (const update of updates) {
    const { packed, packedVerdict } = update;
    if (packed) [update.config, update.reason] = unpackJson(packed) as [Update['config'], string];
    if (packedVerdict) update.verdictReason = unpackJson(packedVerdict) as string;
    // They are views of larger buffers, all of which would be copied to a thread with the update.
    update.packed = update.packedVerdict = null;
  }
  return updates;
}

/** Reads `from`, which gives updates as `u`, with their devices as `d`. */
export function namedUpdates(tx: TenantTransaction, from: Sql, rest: Sql): Promise<NamedUpdate[]> {
  return readUpdates<NamedUpdate>(
    tx,
    sql`SELECT u.*, d.name AS device FROM ${from},
          LATERAL (SELECT name, group_name FROM devices WHERE tenant_id = u.tenant_id AND id = u.device_id LIMIT 1) d
        WHERE u.tenant_id = ${tx.tenantId} ${rest}`,
  );
}

export class UpdateRepository extends TenantRepository {
  async get(id: string): Promise<NamedUpdate> {
    const [update] = isUuid(id) ? await this.byIds([id], null) : [];
    if (!update) throw new NotFoundError('update', id);
    return update;
  }

  /** Leaves out updates of devices beyond `group`, as if they did not exist. */
  byIds(ids: readonly string[], group: string | null): Promise<NamedUpdate[]> {
    return namedUpdates(
      this.tx,
      sql`unnest(${ids}::uuid[]) wanted (id),
          LATERAL (SELECT * FROM updates WHERE tenant_id = ${this.tenantId} AND id = wanted.id LIMIT 1) u`,
      andIf(group, sql`d.group_name = ${group}`),
    );
  }

  async idOfVersion(deviceId: number, version: number): Promise<string | undefined> {
    const [row] = await this.tx.rows<{ id: string }>(
      sql`SELECT id FROM updates WHERE tenant_id = ${this.tenantId} AND device_id = ${deviceId} AND version = ${version}::int8`,
    );
    return row?.id;
  }

  /** Newest first. */
  async list({ deviceId, rolloutId, state }: UpdateFilter, page: PageRequest): Promise<Page<NamedUpdate>> {
    const before = keyAfter(page, z.uuid());
    const limit = page.limit + 1;
    const own = sql`SELECT * FROM updates WHERE tenant_id = ${this.tenantId}`;
    const inState = andIf(state, sql`state = ${state}`);
    const older = andIf(before, sql`id < ${before}`);
    let chosen = sql`${own} ${older}`;
    if (deviceId !== undefined) {
      chosen = sql`SELECT * FROM (${own} AND device_id = ${deviceId} OFFSET 0) its
        WHERE true ${older} ${inState} ${andIf(rolloutId, sql`rollout_id = ${rolloutId}`)}`;
    } else if (rolloutId !== undefined || state !== undefined) {
      chosen = sql`SELECT newest.* FROM (SELECT * FROM ${tally(this.tenantId, 'updates', rolloutId)} WHERE true ${inState}) cell,
        LATERAL (${own} AND device_id <> 0 AND rollout_id = cell.rollout_id
          AND ${newestWith(sql`state`, sql`cell.state`, before, limit)}) newest`;
    }
    const updates = await namedUpdates(
      this.tx,
      sql`(${chosen} ORDER BY id DESC LIMIT ${limit}) u`,
      sql`ORDER BY u.id DESC`,
    );
    return pageOf(updates, page, (update) => update.id);
  }

  /**
   * For each device, oldest first: its open update and those that were pulled, back to a few before `fromMs`.
   * With `lock`, no gateway pulls the open one until this transaction has decided what becomes of it.
   */
  async histories(
    starts: readonly { deviceId: number; fromMs: number }[],
    lock: boolean,
  ): Promise<UpdateEntity[]> {
    if (starts.length === 0) return [];
    const sorted = starts.toSorted((a, b) => a.deviceId - b.deviceId);
    const wanted = sql`unnest(${sorted.map((start) => start.deviceId)}::int4[],
      ${arrayOf(
        'timestamptz',
        sorted.map((start) => start.fromMs),
      )}) AS start (device_id, at)`;
    const own = sql`tenant_id = ${this.tenantId} AND device_id = start.device_id`;
    if (lock) {
      await this.tx.run(sql`
        SELECT FROM ${wanted}, LATERAL (SELECT FROM updates WHERE ${own}
          AND state IN ('due', 'awaiting-approval') FOR NO KEY UPDATE) u`);
    }
    return readUpdates(
      this.tx,
      sql`SELECT u.* FROM ${wanted}, LATERAL (
            SELECT * FROM updates WHERE ${own} AND (pulled_at IS NOT NULL OR state IN ('due', 'awaiting-approval'))
              AND version >= coalesce((
                SELECT version FROM updates WHERE ${own} AND state = 'applied' AND latest_at < start.at
                ORDER BY version DESC OFFSET ${EARLIER_VERSIONS} LIMIT 1), 0)
            ORDER BY version) u`,
    );
  }

  /** Every version of each device up to the given one that is still in question, with that one and those after. */
  around(starts: readonly Pick<UpdateEntity, 'deviceId' | 'version'>[]): Promise<UpdateEntity[]> {
    const sorted = starts.toSorted((a, b) => a.deviceId - b.deviceId);
    return readUpdates(
      this.tx,
      sql`SELECT u.* FROM unnest(${sorted.map((start) => start.deviceId)}::int4[],
            ${sorted.map((start) => start.version)}::int4[]) AS start (device_id, version),
          LATERAL (SELECT * FROM updates WHERE tenant_id = ${this.tenantId} AND device_id = start.device_id
            AND (version >= start.version OR in_doubt OR earliest_at < latest_at) ORDER BY version FOR NO KEY UPDATE) u`,
    );
  }

  /**
   * What `histories` may have left out and a device may have to go back to: its `restoreVersion`, its last verified
   * update, and after a rollout's roll-back its last good update from before that rollout. Oldest first.
   */
  async fallbacks(records: readonly Omit<DeviceRecord, 'fallbacks'>[]): Promise<UpdateEntity[]> {
    const wanted = records.filter(
      ({ state, updates }) => state.restoreVersion !== null || updates.length > EARLIER_VERSIONS,
    );
    if (wanted.length === 0) return [];
    const own = sql`tenant_id = ${this.tenantId} AND device_id = start.device_id`;
    const lastApplied = sql`SELECT max(version) FROM updates WHERE ${own} AND state = 'applied' AND version < start.below`;
    return readUpdates(
      this.tx,
      sql`SELECT u.* FROM unnest(${arrayOf('int4', wanted, ({ device }) => device.id)},
            ${arrayOf('int4', wanted, ({ updates }) => updates[0]?.version)},
            ${arrayOf('int4', wanted, ({ state }) => state.restoreVersion)},
            ${arrayOf('uuid', wanted, ({ rollout }) => (rollout.state === 'rolled-back' ? rollout.id : null))})
            AS start (device_id, below, restore, rolled_back),
          LATERAL (SELECT unnest(ARRAY[start.restore, (${lastApplied} AND verdict = 'verified'),
            (${lastApplied} AND start.rolled_back IS NOT NULL AND rollout_id <> start.rolled_back
              AND verdict IS DISTINCT FROM 'ineffective')]) AS version) chosen,
          LATERAL (SELECT * FROM updates WHERE ${own} AND version = chosen.version LIMIT 1) u
          ORDER BY u.version`,
    );
  }

  /** Makes due what awaits approval, and counts it. */
  approve(which: { id: string } | { rolloutId: string }): Promise<number> {
    return this.moveAll(
      ['awaiting-approval'],
      'due',
      'id' in which ? sql`id = ${which.id}` : sql`rollout_id = ${which.rolloutId}`,
    );
  }

  /** Takes back for approval the plans that no gateway has seen. */
  async requireApproval(rolloutId: string): Promise<void> {
    await this.moveAll(
      ['due'],
      'awaiting-approval',
      sql`rollout_id = ${rolloutId} AND kind = 'plan' AND pulled_at IS NULL`,
    );
  }

  /** For devices that the caller has locked. */
  async withdrawOpen(deviceIds: readonly number[]): Promise<void> {
    if (deviceIds.length > 0)
      await this.moveAll(['due', 'awaiting-approval'], 'withdrawn', sql`device_id = ANY(${deviceIds})`);
  }

  countByState(): Promise<{ state: UpdateState; count: number }[]> {
    return this.tx.rows(
      sql`SELECT state, ${total()} AS count FROM ${tally(this.tenantId, 'updates')} GROUP BY state`,
    );
  }

  async countOfRollout(rolloutId: string, state: UpdateState): Promise<number> {
    const [row] = await this.tx.rows<{ count: number }>(
      sql`SELECT ${total(sql`state = ${state}`)} AS count FROM ${tally(this.tenantId, 'updates', rolloutId)}`,
    );
    return row!.count;
  }

  /** Leaves out devices that are pending anyway, and those that are set aside. */
  async overdueDevices(rolloutId: string, waitingSinceMs: number): Promise<number[]> {
    const rows = await this.tx.rows<{ id: number }>(sql`
      SELECT device_id AS id FROM updates u WHERE tenant_id = ${this.tenantId} AND rollout_id = ${rolloutId}
        AND state = 'due' AND in_doubt AND waiting_since <= ${timestamp(waitingSinceMs)}
        AND NOT EXISTS (SELECT FROM pending_marks WHERE tenant_id = u.tenant_id AND device_id = u.device_id)
        AND (SELECT redo_from FROM device_states WHERE tenant_id = u.tenant_id AND device_id = u.device_id) IS NULL`);
    return rows.map((row) => row.id);
  }

  saveProgress(updates: readonly Update[]): Promise<void> {
    const rows = updates.map((update) => ({
      ...update,
      tenantId: this.tenantId,
      verdictReason: null,
      packedVerdict: update.verdictReason === null ? null : packJson(update.verdictReason),
    }));
    return this.tx.updateAll(UpdateEntity, rows, [...PROGRESS, 'packedVerdict']);
  }

  async insert(issued: readonly NonNullable<DeviceOutcome['issued']>[]): Promise<void> {
    const { tenantId } = this;
    const updates = issued.map(({ update: { config, reason, ...update } }) => ({
      ...update,
      packed: packJson([config, reason]),
      tenantId,
      id: uuidv7(),
      createdAtMs: Date.now(),
    }));
    const calibrations = issued.map(({ update: { deviceId, version }, curves }) => ({
      tenantId,
      deviceId,
      version,
      packed: packJson(curves),
    }));
    await this.tx.insertAll(UpdateEntity, updates);
    await this.tx.insertAll(Calibration, calibrations);
  }

  /** Each of the updates with the calibration that led to it. Leaves out an update that has been deleted since. */
  async withCalibrations<Own extends UpdateEntity>(
    updates: readonly Own[],
  ): Promise<{ update: Own; calibration: Curves }[]> {
    const rows = await this.tx.rows<Pick<Calibration, 'curves' | 'packed'> & { place: number }>(sql`
      SELECT place, curves, packed FROM unnest(${arrayOf('int4', updates, (update) => update.deviceId)},
          ${arrayOf('int4', updates, (update) => update.version)}) WITH ORDINALITY wanted (device_id, version, place),
        LATERAL (SELECT curves, packed FROM calibrations WHERE tenant_id = ${this.tenantId}
          AND device_id = wanted.device_id AND version = wanted.version LIMIT 1) c
      ORDER BY place`);
    return rows.map(({ place, curves, packed }) => ({
      update: updates[place - 1]!,
      calibration: curves ?? (unpackJson(packed!) as Curves),
    }));
  }

  /** Moves to `to` those of the chosen updates that are in one of the states `from`, and counts them. */
  private moveAll(from: UpdateState[], to: UpdateState, chosen: Sql): Promise<number> {
    for (const state of from) move({ state }, to);
    return this.tx.run(sql`
      UPDATE updates SET state = ${to} WHERE tenant_id = ${this.tenantId} AND state IN (${joined(from.map((state) => sql`${state}`))}) AND ${chosen}`);
  }
}
