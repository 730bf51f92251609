import type { RolloutEntity } from '../entities/rollout.entity.js';
import { joined, sql, trusted } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

/** What is counted, as conditions on one device. The columns are those of the query below. */
const COUNTS = {
  planned: `is_planned`,
  awaitingApproval: `open_state = 'awaiting-approval'`,
  withheld: `open_state = 'due' AND NOT is_with_gateway AND NOT is_running`,
  offered: `open_state = 'due' AND NOT is_with_gateway AND is_running`,
  withGateway: `is_with_gateway`,
  delivered: `is_delivered`,
  verified: `is_delivered AND outcome = 'verified'`,
  goingBack: `is_touched AND hold IS NULL`,
  verifiedGoingBack: `is_touched AND hold IS NULL AND outcome = 'verified'`,
  goingToFactory: `is_touched AND hold IS NULL AND had_update IS NULL`,
  held: `is_touched AND hold IS NOT NULL AND restoration IS NULL`,
  restored: `is_touched AND restoration = 'applied'`,
  restoring: `is_touched AND restoration = 'due'`,
  notRestored: `is_touched AND restoration NOT IN ('applied', 'due')`,
};

export type ProgressCounts = Record<keyof typeof COUNTS, number>;

/** How far a rollout's devices have got. Unlike its tallies, this reads every update of the rollout. */
export class RolloutProgress extends TenantRepository {
  async of({ id, profileId, state }: RolloutEntity): Promise<ProgressCounts> {
    await this.tx.allowLongStatements();
    const counts = Object.entries(COUNTS).map(([name, test]) =>
      trusted(`count(*) FILTER (WHERE ${test}) AS "${name}"`),
    );
    const isOpen = sql`state IN ('due', 'awaiting-approval')`;
    const [row] = await this.tx.rows<ProgressCounts>(sql`
      SELECT ${joined(counts)} FROM (
        SELECT u.*, s.hold, s.outcome, ${state === 'running'}::bool AS is_running,
          CASE WHEN is_touched THEN (SELECT true FROM updates WHERE tenant_id = ${this.tenantId}
            AND device_id = u.device_id AND rollout_id <> ${id} AND state = 'applied'
            AND verdict IS DISTINCT FROM 'ineffective' LIMIT 1) END AS had_update
        FROM (SELECT device_id,
              bool_or(kind = 'plan' AND (${isOpen} OR pulled_at IS NOT NULL OR earliest_at IS NOT NULL)) AS is_planned,
              max(state) FILTER (WHERE kind = 'plan' AND ${isOpen}) AS open_state,
              bool_or(kind = 'plan' AND state = 'due' AND in_doubt) AS is_with_gateway,
              bool_or(kind = 'plan' AND state IN ('applied', 'mismatched')) AS is_delivered,
              bool_or(kind = 'plan' AND earliest_at IS NOT NULL) AS is_touched,
              (array_agg(CASE WHEN kind = 'restore' THEN state END ORDER BY version DESC)
                FILTER (WHERE kind = 'restore' OR earliest_at IS NOT NULL))[1] AS restoration
            FROM (SELECT * FROM updates WHERE tenant_id = ${this.tenantId} AND rollout_id = ${id} AND device_id <> 0) own
            GROUP BY device_id) u,
          LATERAL (SELECT hold, outcome, profile_id FROM device_states
            WHERE tenant_id = ${this.tenantId} AND device_id = u.device_id LIMIT 1) s
        WHERE s.profile_id = ${profileId} OFFSET 0) devices`);
    return row!;
  }
}
