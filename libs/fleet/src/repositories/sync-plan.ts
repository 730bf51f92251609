import { DAY_MS } from '#calibration';
import { CONTROLLER, type DueCause } from '#control';
import { z } from 'zod';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { andIf, epochMs, sql, trusted, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

export const PLAN_TIMES = ['outsideAt', 'setBy'] as const;

/** The plan holds the devices whose time `by` is at most `days` after their data time. */
export interface PlanHorizon {
  days: number;
  by: (typeof PLAN_TIMES)[number];
}

interface PlanFilter {
  profileId?: number;
  group?: string;
}

export interface DueDevice {
  deviceId: number;
  device: string;
  profile: string;
  group: string | null;
  maxOffsetS: number;
  newestAtMs: number;
  nowMs: number;
  outsideAtMs: number;
  setByMs: number;
  cause: DueCause;
  offsetMs: number;
  sigmaMs: number | null;
  rateSPerDay: number | null;
  rateSigmaSPerDay: number | null;
}

/** How far a profile's data has got. */
interface ProfileTime {
  id: number;
  name: string;
  maxOffsetS: number;
  nowMs: number | null;
}

const TIME_FIELDS = { outsideAt: 'outsideAtMs', setBy: 'setByMs' } as const;
const timeOf = (by: PlanHorizon['by']) => trusted(`"${TIME_FIELDS[by]}"`);
/** Of clocks that left at the same time, the one furthest off comes first. */
const sortKey = (by: PlanHorizon['by']) => sql`${timeOf(by)}, -abs("offsetMs"), "deviceId"`;
const cursorKey = z.tuple([z.number(), z.number(), z.int32()]);

/** A summary that was stored without `due` gets a straight line through its offset, at its rate plus `sigmas`. */
function straightLineMs(sigmas: number): Sql {
  const [offsetS, rate] = [sql`c."offsetMs" / 1000`, sql`c."rateSPerDay"`];
  const daysTo = (side: Sql) => sql`(p."maxOffsetS" - ${side} * ${offsetS})
    / greatest(${side} * ${rate} + ${sigmas} * coalesce(c."rateSigmaSPerDay", 0), 1e-12)`;
  const daysOutside = sql`(abs(${offsetS}) - p."maxOffsetS") / greatest(sign(${offsetS}) * ${rate}, 1e-12)`;
  return sql`round(CASE
    WHEN abs(${offsetS}) > p."maxOffsetS"
      THEN greatest(s.at_ms - ${DAY_MS} * ${daysOutside}, coalesce(c."sinceMs", s.at_ms))
    WHEN ${rate} IS NOT NULL
      THEN s.at_ms + ${DAY_MS} * least(${daysTo(sql`1`)}, ${daysTo(sql`-1`)}, ${CONTROLLER.due.neverDays}) END)`;
}

/** Devices in the order in which their clocks must be set. The controller has put the times in their summaries. */
export class SyncPlan extends TenantRepository {
  async page(filter: PlanFilter, horizon: PlanHorizon, page: PageRequest): Promise<Page<DueDevice>> {
    const after = keyAfter(page, cursorKey);
    const key = sortKey(horizon.by);
    const due = this.due(await this.profileTimes(filter), horizon, this.inGroup(filter));
    const rows = await this.named(
      sql`SELECT * ${due} ${andIf(after, sql`(${key}) > (${after?.[0]}, ${after?.[1]}, ${after?.[2]})`)}
          ORDER BY ${key} LIMIT ${page.limit + 1}`,
      key,
    );
    return pageOf(rows, page, (row) => [row[TIME_FIELDS[horizon.by]], -Math.abs(row.offsetMs), row.deviceId]);
  }

  /** The whole plan as ids, for `rows`. */
  async order(filter: PlanFilter, horizon: PlanHorizon) {
    const times = await this.profileTimes(filter);
    const [all] = await this.tx.rows<{ ids: number[] | null }>(
      sql`SELECT array_agg("deviceId" ORDER BY ${sortKey(horizon.by)}) AS ids
          ${this.due(times, horizon, this.inGroup(filter))}`,
    );
    return { deviceIds: all!.ids ?? [], times };
  }

  /** Those of the devices that are still due. */
  rows(deviceIds: number[], times: ProfileTime[], horizon: PlanHorizon): Promise<DueDevice[]> {
    const states = sql`unnest(${deviceIds}::int4[]) AS wanted (id), LATERAL (
      SELECT * FROM device_states WHERE tenant_id = ${this.tenantId} AND device_id = wanted.id LIMIT 1) state`;
    return this.named(sql`SELECT * ${this.due(times, horizon, states)}`, sortKey(horizon.by));
  }

  private inGroup({ group }: PlanFilter): Sql {
    const members = sql`SELECT id FROM devices WHERE tenant_id = ${this.tenantId} AND group_name = ${group}`;
    return sql`device_states WHERE tenant_id = ${this.tenantId} ${andIf(group, sql`device_id IN (${members})`)}`;
  }

  private profileTimes({ profileId }: PlanFilter): Promise<ProfileTime[]> {
    return this.tx.rows(sql`
      SELECT id, name, settings -> 'policy' -> 'maxOffsetS' AS "maxOffsetS", ${epochMs(sql`newest_at`)} AS "nowMs"
      FROM profiles WHERE tenant_id = ${this.tenantId} ${andIf(profileId, sql`id = ${profileId}`)}`);
  }

  /** `FROM` and `WHERE` for those of `states` that are due. `OFFSET 0` has each row's JSON read only once. */
  private due(times: ProfileTime[], { days, by }: PlanHorizon, states: Sql): Sql {
    const stored = (field: keyof DueDevice, otherwise = trusted(`c."${field}"`)) =>
      sql`CASE WHEN c.due IS NULL THEN ${otherwise} ELSE ${trusted(`due."${field}"`)} END AS ${trusted(`"${field}"`)}`;
    return sql`FROM (
      SELECT s.device_id AS "deviceId", p.name AS profile, p."maxOffsetS", s.at_ms AS "newestAtMs",
        greatest(p."nowMs", s.at_ms) AS "nowMs", due."keptUntilMs", due."sigmaMs",
        ${stored('outsideAtMs', straightLineMs(0))}, ${stored('setByMs', straightLineMs(CONTROLLER.due.sigmas))},
        ${stored('offsetMs')}, ${stored('rateSPerDay')}, ${stored('rateSigmaSPerDay')},
        coalesce(due.cause, CASE WHEN c.due IS NULL AND c."rateSPerDay" IS NULL THEN 'unknown' ELSE 'drift' END) AS cause
      FROM (SELECT device_id, profile_id, summary, ${epochMs(sql`coalesce(deferred_after, newest_at)`)} AS at_ms FROM ${states}) s
      JOIN json_to_recordset(${JSON.stringify(times)}::json)
        AS p (id int4, name text, "maxOffsetS" float8, "nowMs" float8) ON p.id = s.profile_id,
      json_to_record(s.summary)
        AS c ("offsetMs" float8, "rateSPerDay" float8, "rateSigmaSPerDay" float8, "sinceMs" float8, due json),
      json_to_record(c.due) AS due ("offsetMs" float8, "sigmaMs" float8, "rateSPerDay" float8, "rateSigmaSPerDay" float8,
        cause text, "outsideAtMs" float8, "setByMs" float8, "keptUntilMs" float8)
      OFFSET 0) plan
    WHERE ${timeOf(by)} <= "nowMs" + ${days * DAY_MS} AND coalesce("keptUntilMs" < "nowMs", true)`;
  }

  private named(due: Sql, key: Sql): Promise<DueDevice[]> {
    return this.tx.rows(sql`
      SELECT due.*, d.name AS device, d.group_name AS "group" FROM (${due}) due, LATERAL (
        SELECT name, group_name FROM devices WHERE tenant_id = ${this.tenantId} AND id = due."deviceId" LIMIT 1) d
      ORDER BY ${key}`);
  }
}
