import { indexBy } from '#calibration';
import { CONTROLLER, type Peer } from '#control';
import { isName, spellingsOf, type DlmsSettings } from '#devices';
import { NotFoundError } from '../common/errors.js';
import { DeviceStateEntity } from '../entities/device-state.entity.js';
import { DeviceEntity } from '../entities/device.entity.js';
import { sql, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import { DryRunIds } from './dry-run-ids.js';
import { SampleRepository } from './sample.repository.js';

export type NewDevice = Pick<
  DeviceEntity,
  'name' | 'profileId' | 'groupName' | 'title' | 'labels' | 'factory'
>;

export type DeviceKey = Pick<DeviceEntity, 'id' | 'name' | 'groupName'>;

/** Whether a caller that is confined to `group`, or to none, may see the device. */
export const isWithin = (group: string | null, device: DeviceKey) =>
  group === null || device.groupName === group;

// Look-ups by many keys are written as LATERAL joins with a LIMIT, which the planner cannot turn into a scan
// of the whole tenant while a table that has just grown still has no statistics.
export class DeviceRepository extends TenantRepository {
  private readonly dryRunIds = new DryRunIds(this.tx);

  async get(name: string, group: string | null = null): Promise<DeviceEntity> {
    const [device] = isName(name)
      ? await this.byNames([(await this.spellings([name])).get(name) ?? name])
      : [];
    if (!device || !isWithin(group, device)) throw new NotFoundError('device', name);
    return device;
  }

  /** The device that a list is narrowed to, if any. */
  async idOf(name: string | undefined, group: string | null = null): Promise<number | undefined> {
    return name === undefined ? undefined : (await this.get(name, group)).id;
  }

  byNames(names: readonly string[]): Promise<DeviceEntity[]> {
    return this.tx.entities(DeviceEntity, sql`SELECT d.* FROM ${this.named(names)}`);
  }

  /**
   * How each of `names` that is not ASCII is stored, or would be: ids that differ only in how their accents are composed
   * are one. An exact match comes first, since a tenant may have registered both. ASCII names cost no query.
   */
  async spellings(names: readonly string[]): Promise<Map<string, string>> {
    const wanted = names.filter((name) => spellingsOf(name).length > 1);
    if (wanted.length === 0) return new Map();
    const namesIn = async (from: Sql) =>
      (await this.tx.rows<{ name: string }>(sql`SELECT d.name FROM ${from}`)).map(({ name }) => name);
    const stored = new Set(await namesIn(this.named([...new Set(wanted.flatMap(spellingsOf))])));
    const storedAs = (name: string) => spellingsOf(name).find((spelling) => stored.has(spelling));
    // An id that is composed only in part is none of the spellings, so those are looked through last.
    const uncomposed = wanted.every(storedAs)
      ? []
      : await namesIn(sql`devices d WHERE tenant_id = ${this.tenantId} AND is_uncomposed(name) ORDER BY id`);
    const first = indexBy([...uncomposed, ...wanted].reverse(), (name) => name.normalize());
    return new Map(wanted.map((name) => [name, storedAs(name) ?? first.get(name.normalize())!]));
  }

  /** Leaves out devices beyond `group`, as if they did not exist. */
  async idsByName(names: readonly string[], group: string | null): Promise<Map<string, number>> {
    const ids = new Map<string, number>();
    for (const [name, device] of await this.keysByName(names))
      if (isWithin(group, device)) ids.set(name, device.id);
    return ids;
  }

  async keysByName(names: readonly string[]): Promise<Map<string, DeviceKey>> {
    const spellings = await this.spellings(names);
    const stored = names.map((name) => spellings.get(name) ?? name);
    const rows = await this.tx.rows<DeviceKey>(
      sql`SELECT d.id, d.name, d.group_name AS "groupName" FROM ${this.named(stored)}`,
    );
    const keys = indexBy(rows, (row) => row.name);
    for (const [name, spelling] of spellings) if (keys.has(spelling)) keys.set(name, keys.get(spelling)!);
    return keys;
  }

  byIds(ids: readonly number[]): Promise<DeviceEntity[]> {
    return this.tx.entities(
      DeviceEntity,
      sql`SELECT d.* FROM unnest(${ids}::int4[]) wanted (id),
          LATERAL (SELECT * FROM devices WHERE tenant_id = ${this.tenantId} AND id = wanted.id LIMIT 1) d`,
    );
  }

  /** With `lock`, the devices are this transaction's own. They are locked in order of id, against deadlock. */
  states(ids: readonly number[], lock = false): Promise<DeviceStateEntity[]> {
    return this.tx.entities(
      DeviceStateEntity,
      sql`SELECT s.* FROM unnest(${ids.toSorted((a, b) => a - b)}::int4[]) wanted (id),
          LATERAL (SELECT * FROM device_states WHERE tenant_id = ${this.tenantId} AND device_id = wanted.id
            LIMIT 1 ${lock ? sql`FOR NO KEY UPDATE` : sql``}) s`,
    );
  }

  saveStates(
    states: readonly DeviceStateEntity[],
    fields?: readonly (keyof DeviceStateEntity)[],
  ): Promise<void> {
    return this.tx.updateAll(DeviceStateEntity, states, fields);
  }

  /** Gives the new devices' ids. */
  async insert(devices: readonly NewDevice[]): Promise<number[]> {
    if (devices.length === 0) return [];
    const ids = this.tx.isDryRun && (await this.dryRunIds.take(devices.length));
    const [idColumn, idValues] = ids ? [sql`, id`, sql`, ${ids}::int4[]`] : [sql``, sql``];
    const rows = await this.tx.rows<{ id: number }>(sql`
      WITH made AS (
        INSERT INTO devices (tenant_id, created_at, name, profile_id, group_name, title, labels, factory ${idColumn})
        SELECT ${this.tenantId}, now(), * FROM unnest(${devices.map((device) => device.name)}::text[],
          ${devices.map((device) => device.profileId)}::int4[], ${devices.map((device) => device.groupName)}::text[],
          ${devices.map((device) => device.title)}::text[], ${devices.map((device) => device.labels)}::text[],
          ${devices.map((device) => JSON.stringify(device.factory))}::json[] ${idValues})
        RETURNING *)
      INSERT INTO device_states (tenant_id, device_id, profile_id, name, group_name, panel_rank, heard_at)
      SELECT tenant_id, id, profile_id, name, group_name, hashtext(name), created_at FROM made
      RETURNING device_id AS id`);
    return rows.map((row) => row.id);
  }

  /** The devices must be locked. */
  async update(devices: readonly DeviceEntity[]): Promise<void> {
    await this.tx.updateAll(DeviceEntity, devices, ['profileId', 'groupName', 'title', 'labels', 'factory']);
    await this.tx.updateAll(
      DeviceStateEntity,
      devices.map(({ tenantId, id, profileId, groupName }) => ({
        tenantId,
        deviceId: id,
        profileId,
        groupName,
      })),
      ['profileId', 'groupName'],
    );
  }

  async approveChargers(profileId: number): Promise<number[]> {
    const rows = await this.tx.rows<{ id: number }>(sql`
      UPDATE device_states SET charger_approved = charger_awaiting, charger_awaiting = NULL
      WHERE tenant_id = ${this.tenantId} AND device_id = ANY(ARRAY(
        SELECT device_id FROM device_states WHERE tenant_id = ${this.tenantId} AND profile_id = ${profileId}
          AND charger_awaiting IS NOT NULL ORDER BY device_id FOR NO KEY UPDATE))
      RETURNING device_id AS id`);
    return rows.map((row) => row.id);
  }

  /** For devices that the caller has locked. */
  async delete(ids: readonly number[]): Promise<void> {
    await this.tx.run(sql`DELETE FROM devices WHERE tenant_id = ${this.tenantId} AND id = ANY(${ids})`);
    await new SampleRepository(this.tx).deleteOf(ids);
  }

  /** Those of the devices that have no sample, no update that was pulled, no hold, and nothing that a person has said of them. */
  unused(ids: readonly number[]): Promise<Pick<DeviceEntity, 'id' | 'name'>[]> {
    const own = sql`WHERE tenant_id = ${this.tenantId} AND device_id = d.id`;
    return this.tx.rows(sql`
      SELECT d.id, d.name FROM unnest(${ids}::int4[]) wanted (id),
        LATERAL (SELECT * FROM devices WHERE tenant_id = ${this.tenantId} AND id = wanted.id LIMIT 1) d
      WHERE coalesce(d.group_name, d.title, d.labels) IS NULL AND d.factory::jsonb = '{}'
        AND (SELECT true FROM sample_blocks ${own} LIMIT 1) IS NULL
        AND (SELECT true FROM updates ${own} AND pulled_at IS NOT NULL LIMIT 1) IS NULL
        AND (SELECT hold FROM device_states ${own}) IS NULL`);
  }

  /** A sample of the devices that share this device's time reference: its group, or else its profile's ungrouped ones. */
  peers({ groupName, profileId }: DeviceEntity): Promise<Peer[]> {
    const shared =
      groupName === null
        ? sql`profile_id = ${profileId} AND group_name IS NULL`
        : sql`group_name = ${groupName}`;
    return this.tx.entities(
      DeviceStateEntity,
      sql`SELECT s.device_id, s.newest_at, s.moves
          FROM (SELECT id FROM devices WHERE tenant_id = ${this.tenantId} AND ${shared} ORDER BY name LIMIT ${CONTROLLER.reference.peers}) d
          JOIN device_states s ON s.tenant_id = ${this.tenantId} AND s.device_id = d.id`,
    );
  }

  /** The `rtc.dlms` of each device whose profile has one. */
  dlmsSettings(deviceIds: readonly number[]): Promise<Map<number, DlmsSettings>> {
    return this.profileSetting(deviceIds, sql`settings -> 'rtc' -> 'dlms'`);
  }

  /** The `frames.maxBytes` of each device whose profile signs. No other profile has that setting. */
  signedFrameBytes(deviceIds: readonly number[]): Promise<Map<number, number>> {
    return this.profileSetting(deviceIds, sql`settings -> 'frames' -> 'maxBytes'`);
  }

  private async profileSetting<Value>(
    deviceIds: readonly number[],
    setting: Sql,
  ): Promise<Map<number, Value>> {
    if (deviceIds.length === 0) return new Map();
    const profiles = await this.tx.rows<{ deviceIds: number[]; value: Value | null }>(sql`
      SELECT array_agg(wanted.id) AS "deviceIds",
        (SELECT ${setting} FROM profiles WHERE tenant_id = ${this.tenantId} AND id = d.profile_id) AS value
      FROM unnest(${deviceIds}::int4[]) wanted (id),
        LATERAL (SELECT profile_id FROM devices WHERE tenant_id = ${this.tenantId} AND id = wanted.id LIMIT 1) d
      GROUP BY d.profile_id`);
    return new Map(
      profiles.flatMap(({ deviceIds, value }) => (value ? deviceIds.map((id) => [id, value] as const) : [])),
    );
  }

  private named(names: readonly string[]) {
    return sql`unnest(${names}::text[]) wanted (name),
      LATERAL (SELECT * FROM devices WHERE tenant_id = ${this.tenantId} AND name = wanted.name LIMIT 1) d`;
  }
}
