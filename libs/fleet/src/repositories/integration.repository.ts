import { ConflictError } from '#control';
import { isUuid } from '#devices';
import type { IntegrationSettings } from '#networks';
import { v7 as uuidv7 } from 'uuid';
import { z } from 'zod';
import { NotFoundError } from '../common/errors.js';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { Integration } from '../entities/integration.entity.js';
import { andIf, sql, timestamp } from '../sql/sql.js';
import { TenantRepository, type Transaction } from '../sql/transaction.js';

/** Each costs the workers a little every few seconds, and a broker's costs connections. */
const MAX_INTEGRATIONS = 20;

export function untidyIntegrations(tx: Transaction): Promise<Pick<Integration, 'tenantId' | 'id'>[]> {
  return tx.rows(
    sql`SELECT tenant_id AS "tenantId", id FROM integrations WHERE tidy_after <= ${timestamp(Date.now())}`,
  );
}

export class IntegrationRepository extends TenantRepository {
  async create(settings: IntegrationSettings): Promise<Integration> {
    const { tenantId } = this;
    if ((await this.tx.repository(Integration).countBy({ tenantId })) >= MAX_INTEGRATIONS)
      throw new ConflictError(`A tenant has ${MAX_INTEGRATIONS} integrations at most`);
    const nowMs = Date.now();
    const integration = {
      tenantId,
      id: uuidv7(),
      settings,
      revision: 1,
      registered: 0,
      counted: {},
      tidyAfterMs: nowMs,
      createdAtMs: nowMs,
    };
    await this.tx.insertAll(Integration, [integration]);
    return integration;
  }

  async get(id: string, lock = false): Promise<Integration> {
    const [integration] = isUuid(id)
      ? await this.tx.entities(
          Integration,
          sql`SELECT * FROM integrations WHERE tenant_id = ${this.tenantId} AND id = ${id} ${lock ? sql`FOR NO KEY UPDATE` : sql``}`,
        )
      : [];
    if (!integration) throw new NotFoundError('integration', id);
    return integration;
  }

  async list(page: PageRequest): Promise<Page<Integration>> {
    const after = keyAfter(page, z.uuid());
    const integrations = await this.tx.entities(
      Integration,
      sql`SELECT * FROM integrations WHERE tenant_id = ${this.tenantId} ${andIf(after, sql`id > ${after}`)}
          ORDER BY id LIMIT ${page.limit + 1}`,
    );
    return pageOf(integrations, page, (integration) => integration.id);
  }

  /** Writes only the named properties, so that it undoes nobody else's change. */
  save({ tenantId, id }: Integration, change: Partial<Integration>): Promise<void> {
    return this.tx.updateAll(
      Integration,
      [{ ...change, tenantId, id }],
      Object.keys(change) as (keyof Integration)[],
    );
  }

  async delete(id: string): Promise<void> {
    await this.tx.repository(Integration).delete({ tenantId: this.tenantId, id });
  }
}
