import { DAY_MS, InputError, type Period } from '#calibration';
import type { ClockSummary } from '#control';
import { andIf, epochMs, sql, type Sql } from '../sql/sql.js';
import { TenantRepository, type TenantTransaction } from '../sql/transaction.js';
import { STANDING_CONDITIONS } from './device-list.js';
import { SampleRepository } from './sample.repository.js';

type StandingCounts = Record<'devices' | 'within' | 'outside' | 'unknown' | 'withData', number>;

/** Enough devices to tell when a fleet's data begins. */
const FIRST_SAMPLE_PROBES = 200;

/** The devices that a report is about. */
export class ReportScope extends TenantRepository {
  /** `FROM` and `WHERE`, with devices as `d` and their states as `s`. */
  private readonly devices: Sql;

  constructor(
    tx: TenantTransaction,
    { profileId, group, deviceId }: { profileId?: number; group?: string; deviceId?: number },
  ) {
    super(tx);
    this.devices = sql`FROM devices d JOIN device_states s ON s.tenant_id = d.tenant_id AND s.device_id = d.id
      WHERE d.tenant_id = ${this.tenantId} ${andIf(profileId, sql`d.profile_id = ${profileId}`)}
        ${andIf(group, sql`d.group_name = ${group}`)} ${andIf(deviceId, sql`d.id = ${deviceId}`)}`;
  }

  /** In the order of the devices' own ids. */
  async deviceIds(): Promise<number[]> {
    const [all] = await this.tx.rows<{ ids: number[] | null }>(
      sql`SELECT array_agg(d.id ORDER BY d.name) AS ids ${this.devices}`,
    );
    return all!.ids ?? [];
  }

  /** Fills in what is not given: the end is the newest sample but for a lone leap, and the start `days` earlier or the first sample. */
  async period({ fromMs, toMs }: Partial<Period>, days: number): Promise<Period> {
    if (toMs === undefined) {
      const [newest] = await this.tx.rows<{ atMs: number | null }>(
        sql`SELECT ${epochMs(sql`coalesce(max(s.newest_at) FILTER (WHERE s.leap IS NULL), max(s.newest_at))`)} AS "atMs" ${this.devices}`,
      );
      const newestMs = newest!.atMs;
      toMs = newestMs !== null && newestMs > (fromMs ?? -Infinity) ? newestMs : Date.now();
    }
    if (fromMs === undefined) {
      const probed = await this.tx.rows<{ id: number }>(
        sql`SELECT d.id ${this.devices} AND s.newest_at IS NOT NULL ORDER BY d.id LIMIT ${FIRST_SAMPLE_PROBES}`,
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
    const count = (condition = sql`true`) => sql`(count(*) FILTER (WHERE ${condition}))::int4`;
    return this.tx.rows(sql`
    SELECT d.profile_id AS "profileId", d.group_name AS "group", grouping(d.profile_id, d.group_name) AS level,
      ${count()} AS devices, ${count(STANDING_CONDITIONS.within)} AS within, ${count(STANDING_CONDITIONS.outside)} AS outside,
      ${count(STANDING_CONDITIONS.unknown)} AS unknown, ${count(sql`s.newest_at IS NOT NULL`)} AS "withData"
    ${this.devices} GROUP BY GROUPING SETS ((), d.profile_id, d.group_name) ORDER BY level DESC, devices DESC, 2, 1`);
  }

  /** A fixed pseudo-random sample of the devices that have data. */
  sample(limit: number): Promise<{ id: number; summary: ClockSummary | null }[]> {
    return this.tx.rows(
      sql`SELECT d.id, s.summary ${this.devices} AND s.newest_at IS NOT NULL ORDER BY s.panel_rank LIMIT ${limit}`,
    );
  }
}
