import { groupBy } from '#calibration';
import { ConflictError, CONTROLLER, type PanelMember, type Profile, type RunState } from '#control';
import { isName, type CrystalEvidence, type ProfileSettings } from '#devices';
import { NotFoundError } from '../common/errors.js';
import { keyAfter, pageOf, textKey, type Page, type PageRequest } from '../common/paging.js';
import { DeviceStateEntity } from '../entities/device-state.entity.js';
import { ProfileEntity } from '../entities/profile.entity.js';
import { andIf, sql, trusted, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import { tally, total } from './tallies.js';

interface Evidence {
  crystal: CrystalEvidence;
  sensor: number[];
}

export class ProfileRepository extends TenantRepository {
  private readonly profiles = this.tx.repository(ProfileEntity);

  async get(name: string): Promise<ProfileEntity> {
    const profile = isName(name) && (await this.profiles.findOneBy({ tenantId: this.tenantId, name }));
    if (!profile) throw new NotFoundError('profile', name);
    return profile;
  }

  byIds(ids: readonly number[]): Promise<ProfileEntity[]> {
    return this.tx.entities(ProfileEntity, sql`SELECT p.* FROM ${this.each(ids)}`);
  }

  byNames(names: readonly string[]): Promise<ProfileEntity[]> {
    return this.tx.entities(
      ProfileEntity,
      sql`SELECT * FROM profiles WHERE tenant_id = ${this.tenantId} AND name = ANY(${names})`,
    );
  }

  /** Keeps them from being deleted, as a device that refers to one would, but before that device has taken an id. */
  holdByNames(names: readonly string[]): Promise<ProfileEntity[]> {
    return this.tx.entities(
      ProfileEntity,
      sql`SELECT * FROM profiles WHERE tenant_id = ${this.tenantId} AND name = ANY(${names}) FOR KEY SHARE`,
    );
  }

  async list(page: PageRequest): Promise<Page<ProfileEntity>> {
    const after = keyAfter(page, textKey);
    const profiles = await this.tx.entities(
      ProfileEntity,
      sql`SELECT * FROM profiles WHERE tenant_id = ${this.tenantId} ${andIf(after, sql`name > ${after}`)}
          ORDER BY name LIMIT ${page.limit + 1}`,
    );
    return pageOf(profiles, page, (profile) => profile.name);
  }

  /** Whoever changes a profile or its rollout holds this lock. */
  async lock(id: number): Promise<ProfileEntity> {
    const [profile] = await this.lockAll([id]);
    if (!profile) throw new NotFoundError('profile', String(id));
    return profile;
  }

  /** In order of id, against deadlock. */
  lockAll(ids: readonly number[]): Promise<ProfileEntity[]> {
    const sorted = ids.toSorted((a, b) => a - b);
    return this.tx.entities(ProfileEntity, sql`SELECT p.* FROM ${this.each(sorted, sql`FOR NO KEY UPDATE`)}`);
  }

  async insert(name: string, settings: ProfileSettings): Promise<ProfileEntity> {
    await this.tx.insertAll(ProfileEntity, [
      { tenantId: this.tenantId, name, settings, front: [], createdAtMs: Date.now() },
    ]);
    return this.get(name);
  }

  save(profile: Profile): Promise<void> {
    return this.tx.updateAll(
      ProfileEntity,
      [{ ...profile, tenantId: this.tenantId }],
      [
        'settings',
        'crystal',
        'sensor',
        'refitsSinceLearning',
        'newestAtMs',
        'firstAtMs',
        'front',
        'corrections',
        'learnedCorrections',
      ],
    );
  }

  /** For locked profiles. What they have learned is large and seldom changes, so it is written only when it has. */
  async saveLearned(changes: readonly { before: ProfileEntity; after: ProfileEntity }[]): Promise<void> {
    const learned = (['crystal', 'sensor'] as const).filter((kind) =>
      changes.some(({ before, after }) => before[kind] !== after[kind]),
    );
    await this.tx.updateAll(
      ProfileEntity,
      changes.map(({ after }) => after),
      [...learned, 'refitsSinceLearning', 'newestAtMs', 'firstAtMs', 'front', 'learnedCorrections'],
    );
  }

  /** For a locked profile. */
  async countReplan(id: number, isForHardware: boolean): Promise<void> {
    await this.tx.run(sql`
      UPDATE profiles SET replans = replans + 1 ${isForHardware ? sql`, hardware_replan = replans + 1` : sql``}
      WHERE tenant_id = ${this.tenantId} AND id = ${id}`);
  }

  async delete(name: string): Promise<void> {
    const { tenantId } = this;
    const { id } = await this.get(name);
    // The stronger lock waits for any registration that refers to the profile.
    await this.tx.run(sql`SELECT FROM profiles WHERE tenant_id = ${tenantId} AND id = ${id} FOR UPDATE`);
    const devices = await this.countDevices(id);
    if (devices > 0)
      throw new ConflictError(`The profile still has ${devices} devices: move or delete them first`);
    await this.profiles.delete({ tenantId, id });
  }

  async countDevices(profileId: number): Promise<number> {
    const [row] = await this.tx.rows<{ count: number }>(
      sql`SELECT ${total()} AS count FROM ${tally(this.tenantId, 'devices', profileId)}`,
    );
    return row!.count;
  }

  /** The devices that have got furthest, and those that leap. It reads every state of the profile. */
  furthest(profileId: number): Promise<RunState[]> {
    return this.tx.entities(
      DeviceStateEntity,
      sql`SELECT device_id, newest_at, run_from, leap FROM device_states
          WHERE tenant_id = ${this.tenantId} AND profile_id = ${profileId} AND (newest_at IS NOT NULL OR leap IS NOT NULL)
          ORDER BY leap IS NULL, newest_at DESC LIMIT ${2 * CONTROLLER.leap.frontRuns}`,
    );
  }

  /** For each profile, a fixed pseudo-random sample of its devices that have evidence of this kind. */
  async panels<Kind extends keyof Evidence>(
    profileIds: readonly number[],
    kind: Kind,
  ): Promise<Map<number, PanelMember<Evidence[Kind]>[]>> {
    if (profileIds.length === 0) return new Map();
    const evidence = trusted(`${kind}_evidence`);
    const rows = await this.tx.rows<PanelMember<Evidence[Kind]> & { profileId: number }>(sql`
      SELECT wanted.id AS "profileId", member.* FROM unnest(${profileIds}::int4[]) wanted (id), LATERAL (
        SELECT device_id AS key, panel_rank AS "panelRank", ${evidence} AS evidence FROM device_states
        WHERE tenant_id = ${this.tenantId} AND profile_id = wanted.id AND ${evidence} IS NOT NULL
        ORDER BY panel_rank LIMIT ${CONTROLLER.learning.panelDevices}) member`);
    const members = groupBy(rows, (row) => row.profileId);
    return new Map(profileIds.map((id) => [id, members.get(id) ?? []]));
  }

  private each(ids: readonly number[], lock = sql``): Sql {
    return sql`unnest(${ids}::int4[]) wanted (id),
      LATERAL (SELECT * FROM profiles WHERE tenant_id = ${this.tenantId} AND id = wanted.id LIMIT 1 ${lock}) p`;
  }
}
