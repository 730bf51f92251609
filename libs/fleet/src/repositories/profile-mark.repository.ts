import type { ProfileMark } from '../entities/profile-mark.entity.js';
import { sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

/** The devices of one step. It holds the profile's lock, and live traffic queues behind its marks. */
export const STEP_DEVICES = 1000;

export type MarkProgress = Pick<ProfileMark, 'afterName' | 'releases' | 'devicesLeft'>;

/** How far the marking of whole profiles has got. */
export class ProfileMarkRepository extends TenantRepository {
  async of(profileId: number): Promise<MarkProgress | undefined> {
    const [progress] = await this.tx.rows<MarkProgress>(sql`
      SELECT after_name AS "afterName", releases, devices_left AS "devicesLeft" FROM profile_marks
      WHERE tenant_id = ${this.tenantId} AND profile_id = ${profileId}`);
    return progress;
  }

  /**
   * Locks the profile whose next step has been due longest, unless another transaction has it. A pause ends once no more
   * than a step's worth is left of the marks that were waiting when it began.
   */
  async lockDue(): Promise<number | undefined> {
    const [profile] = await this.tx.rows<{ id: number }>(sql`
      SELECT p.id FROM (
          SELECT profile_id FROM profile_marks WHERE tenant_id = ${this.tenantId}
            AND coalesce(paused_at < (SELECT marked_at FROM pending_marks
              WHERE tenant_id = ${this.tenantId} AND id > 0 ORDER BY id OFFSET ${STEP_DEVICES} LIMIT 1), true)
          ORDER BY paused_at NULLS LAST) due,
        LATERAL (SELECT id FROM profiles WHERE tenant_id = ${this.tenantId} AND id = due.profile_id
          FOR NO KEY UPDATE SKIP LOCKED) p
      LIMIT 1`);
    return profile?.id;
  }

  /** The profile's next devices in order of name. One that `isBehind` has had no refit since the profile's last replan. */
  nextDevices(
    profileId: number,
    afterName: string,
  ): Promise<{ id: number; name: string; isBehind: boolean }[]> {
    const own = sql`WHERE tenant_id = ${this.tenantId}`;
    // As a range, and in its order, so that the index of a profile's names is the one that is read.
    return this.tx.rows(sql`
      SELECT id, name, (SELECT replans FROM device_states ${own} AND device_id = d.id)
        <> (SELECT replans FROM profiles ${own} AND id = ${profileId}) AS "isBehind"
      FROM devices d ${own} AND (profile_id, name) > (${profileId}, ${afterName}) AND profile_id <= ${profileId}
      ORDER BY profile_id, name LIMIT ${STEP_DEVICES}`);
  }

  async save(profileId: number, progress: MarkProgress, pauses: boolean): Promise<void> {
    const { afterName, releases, devicesLeft } = progress;
    await this.tx.run(sql`
      INSERT INTO profile_marks (tenant_id, profile_id, after_name, releases, devices_left, paused_at)
      VALUES (${this.tenantId}, ${profileId}, ${afterName}, ${releases}, ${Math.max(1, devicesLeft)},
        CASE WHEN ${pauses} THEN now() END)
      ON CONFLICT (tenant_id, profile_id) DO UPDATE SET (after_name, releases, devices_left, paused_at) =
        (excluded.after_name, excluded.releases, excluded.devices_left, excluded.paused_at)`);
  }

  async delete(profileId: number): Promise<void> {
    await this.tx.run(
      sql`DELETE FROM profile_marks WHERE tenant_id = ${this.tenantId} AND profile_id = ${profileId}`,
    );
  }
}
