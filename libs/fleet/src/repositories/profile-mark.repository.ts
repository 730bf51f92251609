import type { ProfileMark, ProfileTask } from '../entities/profile-mark.entity.js';
import { andIf, sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

/** The devices of one step. It holds the profile's lock, and live traffic queues behind its marks. */
export const STEP_DEVICES = 1000;

export type TaskInHand = Pick<ProfileMark, 'task' | 'afterName' | 'devicesLeft'>;

/** How far the tasks for whole profiles have got. */
export class ProfileMarkRepository extends TenantRepository {
  /** The one that is furthest behind comes first. */
  of(profileId: number): Promise<TaskInHand[]> {
    return this.tx.rows(sql`
      SELECT task, after_name AS "afterName", devices_left AS "devicesLeft" FROM profile_marks
      WHERE tenant_id = ${this.tenantId} AND profile_id = ${profileId} ORDER BY after_name`);
  }

  /**
   * Locks the profile whose next step has waited longest, unless another transaction has it. A step is due once the
   * workers have nearly come to the end of the marks that were waiting at the step before.
   */
  async lockDue(): Promise<number | undefined> {
    const [profile] = await this.tx.rows<{ id: number }>(sql`
      SELECT p.id FROM (
          SELECT profile_id FROM profile_marks WHERE tenant_id = ${this.tenantId} GROUP BY profile_id
          HAVING max(stepped_at) < coalesce((SELECT marked_at FROM pending_marks
            WHERE tenant_id = ${this.tenantId} AND id > 0 ORDER BY id OFFSET ${STEP_DEVICES} LIMIT 1), 'infinity')
          ORDER BY max(stepped_at)) due,
        LATERAL (SELECT id FROM profiles WHERE tenant_id = ${this.tenantId} AND id = due.profile_id
          FOR NO KEY UPDATE SKIP LOCKED) p
      LIMIT 1`);
    return profile?.id;
  }

  /** A step's worth of the profile's devices after one name, and if given up to another, in order. */
  devices(profileId: number, afterName: string, lastName?: string): Promise<{ id: number; name: string }[]> {
    // As a range, and in its order, so that the index of a profile's names is the one that is read.
    return this.tx.rows(sql`
      SELECT id, name FROM (
        SELECT id, name FROM devices WHERE tenant_id = ${this.tenantId}
          AND (profile_id, name) > (${profileId}, ${afterName}) AND profile_id <= ${profileId}
        ORDER BY profile_id, name LIMIT ${STEP_DEVICES}) step
      WHERE true ${andIf(lastName, sql`name <= ${lastName}`)} ORDER BY name`);
  }

  async save(profileId: number, { task, afterName, devicesLeft }: TaskInHand): Promise<void> {
    await this.tx.run(sql`
      INSERT INTO profile_marks (tenant_id, profile_id, task, after_name, devices_left, stepped_at)
      VALUES (${this.tenantId}, ${profileId}, ${task}, ${afterName}, ${Math.max(1, devicesLeft)}, now())
      ON CONFLICT (tenant_id, profile_id, task) DO UPDATE
        SET (after_name, devices_left, stepped_at) = (excluded.after_name, excluded.devices_left, excluded.stepped_at)`);
  }

  async delete(profileId: number, task: ProfileTask): Promise<void> {
    await this.tx.run(
      sql`DELETE FROM profile_marks WHERE tenant_id = ${this.tenantId} AND profile_id = ${profileId} AND task = ${task}`,
    );
  }
}
