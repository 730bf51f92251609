import { DAY_MS, InputError, type Period } from '#calibration';
import type { ClockSummary } from '#control';
import { andIf, epochMs, sql, type Sql } from '../sql/sql.js';
import { TenantRepository, type TenantTransaction } from '../sql/transaction.js';
import { LISTING, listingsOf } from './device-order.js';
import { SampleRepository } from './sample.repository.js';
import { tally, total } from './tallies.js';

type StandingCounts = Record<'devices' | 'within' | 'outside' | 'unknown' | 'withData', number>;

/** Enough devices to tell when a fleet's data begins. */
const FIRST_SAMPLE_PROBES = 200;

/** The devices that a report is about. */
export class ReportScope extends TenantRepository {
  /** The condition on devices `d`. */
  private readonly chosen: Sql;
  /** `FROM` and `WHERE`, with devices as `d` and their states as `s`. */
  private readonly devices: Sql;
  /** If the scope is one whole profile or all, which tallies and indexes can answer for: `FROM` them, as `p`. */
  private readonly profiles?: Sql;
  private readonly profileId?: number;

  constructor(
    tx: TenantTransaction,
    { profileId, group, deviceId }: { profileId?: number; group?: string; deviceId?: number },
  ) {
    super(tx);
    this.chosen = sql`d.tenant_id = ${this.tenantId} ${andIf(profileId, sql`d.profile_id = ${profileId}`)}
      ${andIf(group, sql`d.group_name = ${group}`)} ${andIf(deviceId, sql`d.id = ${deviceId}`)}`;
    this.devices = sql`FROM devices d JOIN device_states s ON s.tenant_id = d.tenant_id AND s.device_id = d.id
      WHERE ${this.chosen}`;
    this.profileId = profileId;
    if (group === undefined && deviceId === undefined)
      this.profiles = sql`FROM (SELECT id FROM profiles WHERE tenant_id = ${this.tenantId} ${andIf(profileId, sql`id = ${profileId}`)}) p`;
  }

  /** In the order of the devices' own ids. */
  async deviceIds(): Promise<number[]> {
    const [all] = await this.tx.rows<{ ids: number[] | null }>(
      sql`SELECT array_agg(d.id ORDER BY d.name) AS ids ${this.devices}`,
    );
    return all!.ids ?? [];
  }

  /** The ids of the next devices in that order. */
  async deviceIdsAfter(name: string, limit: number): Promise<number[]> {
    const rows = await this.tx.rows<{ id: number }>(
      sql`SELECT id FROM devices d WHERE ${this.chosen} AND name > ${name} ORDER BY name LIMIT ${limit}`,
    );
    return rows.map(({ id }) => id);
  }

  /** Fills in what is not given: the end is the newest sample but for a lone leap, and the start `days` earlier or the first sample. */
  async period({ fromMs, toMs }: Partial<Period>, days: number): Promise<Period> {
    if (toMs === undefined) {
      const latest = this.profiles
        ? sql`${this.profiles}, unnest(ARRAY[true, false]) steady, LATERAL (SELECT newest_at, leap FROM device_states
            WHERE tenant_id = ${this.tenantId} AND profile_id = p.id AND (leap IS NULL) = steady AND newest_at >= '-infinity'
            ORDER BY newest_at DESC LIMIT 1) s`
        : this.devices;
      const [newest] = await this.tx.rows<{ atMs: number | null }>(
        sql`SELECT ${epochMs(sql`coalesce(max(s.newest_at) FILTER (WHERE s.leap IS NULL), max(s.newest_at))`)} AS "atMs" ${latest}`,
      );
      const newestMs = newest!.atMs;
      toMs = newestMs !== null && newestMs > (fromMs ?? -Infinity) ? newestMs : Date.now();
    }
    if (fromMs === undefined) {
      const probed = await this.tx.rows<{ id: number }>(
        sql`SELECT id FROM (SELECT id FROM devices d WHERE ${this.chosen} ORDER BY id OFFSET 0) d
            WHERE (SELECT newest_at FROM device_states WHERE tenant_id = ${this.tenantId} AND device_id = d.id) IS NOT NULL
            ORDER BY id LIMIT ${FIRST_SAMPLE_PROBES}`,
      );
      const firstTimesMs = await new SampleRepository(this.tx).firstTimesMs(probed.map(({ id }) => id));
      const firstMs = Math.min(...firstTimesMs.map((atMs) => atMs ?? Infinity));
      fromMs = Math.max(toMs - days * DAY_MS, firstMs < toMs ? firstMs : -Infinity);
    }
    if (fromMs >= toMs) throw new InputError('from', 'must be before `to`');
    return { fromMs, toMs };
  }

  /** The count of all the devices comes first; then those of each profile, and of each group, the largest first. */
  standings(): Promise<(StandingCounts & { profileId: number | null; group: string | null })[]> {
    const cells = this.profiles
      ? tally(this.tenantId, 'groups', this.profileId)
      : sql`(SELECT d.profile_id, d.group_name, ${LISTING} AS listing, s.newest_at IS NOT NULL AS has_data, 1 AS count
          ${this.devices}) cells`;
    const count = (standing: Parameters<typeof listingsOf>[0]) =>
      total(sql`listing = ANY(${listingsOf(standing)})`);
    return this.tx.rows(sql`
    SELECT profile_id AS "profileId", group_name AS "group", grouping(profile_id, group_name) AS level,
      ${total()} AS devices, ${count('within')} AS within, ${count('outside')} AS outside,
      ${count('unknown')} AS unknown, ${total(sql`has_data`)} AS "withData"
    FROM ${cells} GROUP BY GROUPING SETS ((), profile_id, group_name) ORDER BY level DESC, devices DESC, 2, 1`);
  }

  /** A fixed pseudo-random sample of the devices that have data. */
  sample(limit: number): Promise<{ id: number; summary: ClockSummary | null }[]> {
    const withData = this.profiles
      ? sql`${this.profiles}, LATERAL (SELECT device_id, summary, panel_rank FROM device_states
          WHERE tenant_id = ${this.tenantId} AND profile_id = p.id AND newest_at IS NOT NULL AND device_id <> 0
          ORDER BY panel_rank LIMIT ${limit}) s`
      : sql`${this.devices} AND s.newest_at IS NOT NULL`;
    return this.tx.rows(
      sql`SELECT s.device_id AS id, s.summary ${withData} ORDER BY s.panel_rank LIMIT ${limit}`,
    );
  }
}
