import { ConflictError } from '#control';
import { isUuid } from '#devices';
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { NotFoundError } from '../common/errors.js';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { hashOf, newSecret } from '../common/secrets.js';
import { ApiKey } from '../entities/api-key.entity.js';
import { andIf, sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

export type NewKey = Pick<ApiKey, 'role'> & Partial<Pick<ApiKey, 'groupName' | 'name' | 'expiresAtMs'>>;

export class KeyRepository extends TenantRepository {
  /** The secret is returned this once; only its hash is stored. */
  async create({ role, groupName = null, name = null, expiresAtMs = null }: NewKey) {
    const secret = newSecret('tt');
    const key: ApiKey = {
      tenantId: this.tenantId,
      id: randomUUID(),
      hash: hashOf(secret),
      role,
      groupName,
      name,
      expiresAtMs,
      createdAtMs: Date.now(),
    };
    await this.tx.repository(ApiKey).insert(key);
    return { key, secret };
  }

  async get(id: string): Promise<ApiKey> {
    const key = isUuid(id) && (await this.tx.repository(ApiKey).findOneBy({ tenantId: this.tenantId, id }));
    if (!key) throw new NotFoundError('key', id);
    return key;
  }

  async list(page: PageRequest): Promise<Page<ApiKey>> {
    const after = keyAfter(page, z.uuid());
    const keys = await this.tx.entities(
      ApiKey,
      sql`SELECT * FROM api_keys WHERE tenant_id = ${this.tenantId} ${andIf(after, sql`id > ${after}`)}
          ORDER BY id LIMIT ${page.limit + 1}`,
    );
    return pageOf(keys, page, (key) => key.id);
  }

  async revoke(id: string): Promise<void> {
    const { tenantId } = this;
    const admins = await this.tx.entities(
      ApiKey,
      sql`SELECT * FROM api_keys WHERE tenant_id = ${tenantId} AND role = 'admin' FOR UPDATE`,
    );
    const usable = admins.filter((key) => (key.expiresAtMs ?? Infinity) > Date.now());
    if (usable.length === 1 && usable[0]!.id === id.toLowerCase()) {
      throw new ConflictError('This is the last admin key: make another before revoking it');
    }
    await this.tx.repository(ApiKey).delete({ tenantId, id: (await this.get(id)).id });
  }
}
