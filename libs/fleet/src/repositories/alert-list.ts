import { indexBy } from '#calibration';
import { ALERT_KINDS, ALERT_TYPES, isUuid, SEVERITIES, type AlertType, type Severity } from '#devices';
import { z } from 'zod';
import { NotFoundError } from '../common/errors.js';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { Alert, type AlertStatus } from '../entities/alert.entity.js';
import { andIf, sql, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import type { NamedAlert } from './alert.view.js';
import { newestWith, tally, total } from './tallies.js';

export interface AlertFilter {
  device?: string;
  profile?: string;
  group?: string;
  /** Only the alerts whose device has no group, or that have no device. */
  ungrouped?: boolean;
  type?: string;
  severity?: Severity;
  /** `active` is open or acknowledged. */
  status: AlertStatus | 'active' | 'all';
  snoozed?: boolean;
}

/** The alerts that probably have one cause: those of one type in one profile, or in one group for some types. */
export interface AlertCause {
  type: AlertType;
  profile: string | null;
  group: string | null;
  alerts: number;
  open: number;
  newest: NamedAlert;
}

/** A filter whose device has been looked up. */
type Wanted = AlertFilter & { deviceId?: number };

const typesWhere = (test: (kind: (typeof ALERT_KINDS)[AlertType]) => boolean | undefined) =>
  ALERT_TYPES.filter((type) => test(ALERT_KINDS[type]));
const GROUP_TYPES = typesWhere(({ sharedByGroup }) => sharedByGroup);
const WORST_TYPES_FIRST = SEVERITIES.toReversed().flatMap((wanted) =>
  typesWhere(({ severity }) => severity === wanted),
);

/** The part of a filter that the tallies and the index can answer. */
function ofTypeAndStatus({ type, severity, status }: Wanted): Sql {
  const inStatus =
    status === 'all' ? sql`true` : status === 'active' ? sql`status <> 'cleared'` : sql`status = ${status}`;
  return sql`${inStatus} ${andIf(type, sql`type = ${type}`)}
    ${andIf(severity, sql`type = ANY(${typesWhere((kind) => kind.severity === severity)})`)}`;
}

/** Alerts as people look for them. */
export class AlertList extends TenantRepository {
  private readonly own = sql`SELECT * FROM alerts a WHERE tenant_id = ${this.tenantId}`;

  async get(id: string): Promise<NamedAlert> {
    const [alert] = await this.byIds([id]);
    if (!alert) throw new NotFoundError('alert', id);
    return alert;
  }

  /** In order of id, without those that do not exist. */
  byIds(ids: readonly string[], lock = false): Promise<NamedAlert[]> {
    const wanted = [...new Set(ids.filter(isUuid).map((id) => id.toLowerCase()))].sort();
    return this.named(
      sql`SELECT found.* FROM unnest(${wanted}::uuid[]) wanted (id),
        LATERAL (${this.own} AND id = wanted.id LIMIT 1 ${lock ? sql`FOR NO KEY UPDATE` : sql``}) found`,
      sql`ORDER BY a.id`,
    );
  }

  /** Newest first. No index has an alert's profile or group, so those filters read on until the page is full. */
  async page(wanted: Wanted, page: PageRequest): Promise<Page<NamedAlert>> {
    const before = keyAfter(page, z.uuid());
    const limit = page.limit + 1;
    const chosen =
      wanted.deviceId === undefined
        ? this.inEachCell(wanted, newestWith(sql`type`, sql`cell.type`, before, limit))
        : sql`${this.ofDevice(wanted)} ${andIf(before, sql`id < ${before}`)}`;
    const alerts = await this.named(sql`${chosen} ORDER BY id DESC LIMIT ${limit}`, sql`ORDER BY a.id DESC`);
    return pageOf(alerts, page, (alert) => alert.id);
  }

  /** The most severe first. It reads every alert that the filter's type and status allow. */
  async causes(wanted: Wanted, page: PageRequest): Promise<Page<AlertCause>> {
    const skipped = keyAfter(page, z.int().min(0)) ?? 0;
    const chosen =
      wanted.deviceId === undefined
        ? this.inEachCell(wanted, sql`type = cell.type OFFSET 0`)
        : this.ofDevice(wanted);
    const rows = await this.tx.rows<Omit<AlertCause, 'newest'> & { newestId: string }>(sql`
      SELECT type, group_name AS "group", alerts, open, newest AS "newestId",
        (SELECT name FROM profiles WHERE tenant_id = ${this.tenantId} AND id = causes.profile_id) AS profile
      FROM (SELECT type, shared.group_name,
            CASE WHEN shared.group_name IS NULL THEN coalesce(a.profile_id, d.profile_id) END AS profile_id,
            count(*) AS alerts, count(*) FILTER (WHERE status = 'open') AS open, max(a.id::text COLLATE "C") AS newest
          FROM (${chosen}) a ${this.withDevice()},
            LATERAL (SELECT CASE WHEN type = ANY(${GROUP_TYPES}) THEN d.group_name END AS group_name) shared
          GROUP BY 1, 2, 3) causes
      ORDER BY array_position(${WORST_TYPES_FIRST}::text[], type), alerts DESC, newest DESC
      OFFSET ${skipped} LIMIT ${page.limit + 1}`);
    const { items, next } = pageOf(rows, page, () => skipped + page.limit);
    const examples = indexBy(await this.byIds(items.map(({ newestId }) => newestId)), ({ id }) => id);
    return {
      items: items.flatMap(({ newestId, ...cause }) => {
        const newest = examples.get(newestId);
        return newest ? { ...cause, newest } : [];
      }),
      next,
    };
  }

  countActive(): Promise<{ type: AlertType; open: number; acknowledged: number }[]> {
    return this.tx.rows(sql`
      SELECT type, ${total(sql`status = 'open'`)} AS open, ${total(sql`status = 'acknowledged'`)} AS acknowledged
      FROM ${tally(this.tenantId, 'alerts')} WHERE status <> 'cleared' GROUP BY type ORDER BY type`);
  }

  /** Reads the index once for each type and status that has alerts. `ending` chooses the type. */
  private inEachCell(wanted: Wanted, ending: Sql): Sql {
    return sql`SELECT found.* FROM (SELECT * FROM ${tally(this.tenantId, 'alerts', wanted.type)}
        WHERE ${ofTypeAndStatus(wanted)}) cell,
      LATERAL (${this.own} AND type <> '' AND status = cell.status ${this.inScope(wanted)} AND ${ending}) found`;
  }

  private ofDevice(wanted: Wanted): Sql {
    return sql`SELECT * FROM (${this.own} AND device_id = ${wanted.deviceId} OFFSET 0) a
      WHERE ${ofTypeAndStatus(wanted)} ${this.inScope(wanted)}`;
  }

  /** `AND` the rest of the filter holds for the alert `a`. */
  private inScope({ profile, group, ungrouped, snoozed }: Wanted): Sql {
    const its = (column: Sql) =>
      sql`(SELECT ${column} FROM devices WHERE tenant_id = ${this.tenantId} AND id = a.device_id)`;
    const profileId = sql`(SELECT id FROM profiles WHERE tenant_id = ${this.tenantId} AND name = ${profile})`;
    return sql`${andIf(snoozed, sql`coalesce(snoozed_until > now(), false) = ${snoozed}`)}
      ${andIf(profile, sql`coalesce(a.profile_id, ${its(sql`profile_id`)}) = ${profileId}`)}
      ${andIf(group, sql`${its(sql`group_name`)} = ${group}`)}
      ${andIf(ungrouped, sql`(${its(sql`group_name`)} IS NULL) = ${ungrouped}`)}`;
  }

  private withDevice(): Sql {
    return sql`LEFT JOIN LATERAL (SELECT name, profile_id, group_name FROM devices
      WHERE tenant_id = ${this.tenantId} AND id = a.device_id LIMIT 1) d ON true`;
  }

  private named(alerts: Sql, orderBy: Sql): Promise<NamedAlert[]> {
    return this.tx.entities<Alert, NamedAlert>(
      Alert,
      sql`SELECT a.*, d.name AS device, d.group_name AS "group",
            (SELECT name FROM profiles WHERE tenant_id = a.tenant_id AND id = coalesce(a.profile_id, d.profile_id)) AS profile
          FROM (${alerts}) a ${this.withDevice()} ${orderBy}`,
    );
  }
}
