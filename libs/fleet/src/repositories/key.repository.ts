import { ConflictError } from '#control';
import { isUuid } from '#devices';
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { NotFoundError } from '../common/errors.js';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { hashOf, newSecret } from '../common/secrets.js';
import { ApiKey, type UserKey } from '../entities/api-key.entity.js';
import { andIf, sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

export type NewKey = Pick<UserKey, 'role'> & Partial<Pick<ApiKey, 'groupName' | 'name' | 'expiresAtMs'>>;

export class KeyRepository extends TenantRepository {
  /** Whether this transaction may have deleted a key. */
  hasRevoked = false;

  /** The secret is returned this once; only its hash is stored. */
  async create({ role, groupName = null, name = null, expiresAtMs = null }: NewKey) {
    return this.insert({ id: randomUUID(), role, groupName, name, expiresAtMs });
  }

  /** Makes the integration's key, in place of any that it had. */
  async createForIntegration(id: string): Promise<string> {
    await this.deleteOfIntegration(id);
    const made = await this.insert({
      id,
      role: 'integration',
      groupName: null,
      name: null,
      expiresAtMs: null,
    });
    return made.secret;
  }

  async deleteOfIntegration(id: string): Promise<void> {
    this.hasRevoked = true;
    await this.tx.repository(ApiKey).delete({ tenantId: this.tenantId, id, role: 'integration' });
  }

  async get(id: string): Promise<UserKey> {
    const key = isUuid(id) && (await this.tx.repository(ApiKey).findOneBy({ tenantId: this.tenantId, id }));
    if (!key || key.role === 'integration') throw new NotFoundError('key', id);
    return { ...key, role: key.role };
  }

  async list(page: PageRequest): Promise<Page<UserKey>> {
    const after = keyAfter(page, z.uuid());
    const keys = await this.tx.entities<ApiKey, UserKey>(
      ApiKey,
      sql`SELECT * FROM api_keys WHERE tenant_id = ${this.tenantId} AND role <> 'integration' ${andIf(after, sql`id > ${after}`)}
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
    this.hasRevoked = true;
    await this.tx.repository(ApiKey).delete({ tenantId, id: (await this.get(id)).id });
  }

  private async insert<Given extends Omit<ApiKey, 'tenantId' | 'hash' | 'createdAtMs'>>(given: Given) {
    const secret = newSecret('tt');
    const key = { ...given, tenantId: this.tenantId, hash: hashOf(secret), createdAtMs: Date.now() };
    await this.tx.repository(ApiKey).insert(key);
    return { key, secret };
  }
}
