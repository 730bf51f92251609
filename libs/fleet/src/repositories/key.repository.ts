import { ConflictError } from '#control';
import { isUuid } from '#devices';
import { randomUUID } from 'node:crypto';
import { v7 as uuidv7 } from 'uuid';
import { z } from 'zod';
import { NotFoundError } from '../common/errors.js';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { hashOf, newSecret } from '../common/secrets.js';
import { ApiKey, type Session, type UserKey } from '../entities/api-key.entity.js';
import { andIf, sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

export type NewKey = Pick<UserKey, 'role'> & Partial<Pick<ApiKey, 'groupName' | 'name' | 'expiresAtMs'>>;

export class KeyRepository extends TenantRepository {
  /** Whether this transaction may have deleted a key. */
  hasRevoked = false;
  private readonly sessions = sql`api_keys WHERE tenant_id = ${this.tenantId} AND person IS NOT NULL`;

  /** The secret is returned this once; only its hash is stored. */
  async create({ role, groupName = null, name = null, expiresAtMs = null }: NewKey) {
    return this.insert({ id: randomUUID(), role, groupName, name, person: null, expiresAtMs });
  }

  /** Makes the integration's key, in place of any that it had. */
  async createForIntegration(id: string): Promise<string> {
    await this.deleteOfIntegration(id);
    const made = await this.insert({
      id,
      role: 'integration',
      groupName: null,
      name: null,
      person: null,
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
    if (!key || key.role === 'integration' || key.person) throw new NotFoundError('key', id);
    return { ...key, role: key.role };
  }

  async list(page: PageRequest): Promise<Page<UserKey>> {
    const after = keyAfter(page, z.uuid());
    const keys = await this.tx.entities<ApiKey, UserKey>(
      ApiKey,
      sql`SELECT * FROM api_keys WHERE tenant_id = ${this.tenantId} AND role <> 'integration' AND person IS NULL
          ${andIf(after, sql`id > ${after}`)}
          ORDER BY id LIMIT ${page.limit + 1}`,
    );
    return pageOf(keys, page, (key) => key.id);
  }

  async revoke(id: string): Promise<void> {
    const { tenantId } = this;
    const admins = await this.tx.entities(
      ApiKey,
      sql`SELECT * FROM api_keys WHERE tenant_id = ${tenantId} AND role = 'admin' AND person IS NULL FOR UPDATE`,
    );
    const usable = admins.filter((key) => (key.expiresAtMs ?? Infinity) > Date.now());
    if (usable.length === 1 && usable[0]!.id === id.toLowerCase()) {
      throw new ConflictError('This is the last admin key: make another before revoking it');
    }
    this.hasRevoked = true;
    await this.tx.repository(ApiKey).delete({ tenantId, id: (await this.get(id)).id });
  }

  /** Expired sessions are deleted here, since a tenant gains sessions only by signing in. */
  async createSession({ role, person, expiresAtMs }: Pick<Session, 'role' | 'person' | 'expiresAtMs'>) {
    await this.tx.run(sql`DELETE FROM ${this.sessions} AND expires_at <= now()`);
    return this.insert({ id: uuidv7(), role, groupName: null, name: null, person, expiresAtMs });
  }

  /** The sessions that have not expired, newest first. */
  async listSessions(page: PageRequest): Promise<Page<Session>> {
    const before = keyAfter(page, z.uuid());
    const sessions = await this.tx.entities<ApiKey, Session>(
      ApiKey,
      sql`SELECT * FROM ${this.sessions} AND expires_at > now() ${andIf(before, sql`id < ${before}`)}
          ORDER BY id DESC LIMIT ${page.limit + 1}`,
    );
    return pageOf(sessions, page, (session) => session.id);
  }

  async endSession(id: string): Promise<Session> {
    this.hasRevoked = true;
    const ending = sql`DELETE FROM ${this.sessions} AND id = ${id} RETURNING *`;
    const [session] = isUuid(id) ? await this.tx.entities<ApiKey, Session>(ApiKey, ending) : [];
    if (!session) throw new NotFoundError('session', id);
    return session;
  }

  /** Gives the number of sessions that had not expired. */
  endAllSessions(): Promise<number> {
    this.hasRevoked = true;
    return this.tx.run(sql`DELETE FROM ${this.sessions} AND expires_at > now()`);
  }

  private async insert<Given extends Omit<ApiKey, 'tenantId' | 'hash' | 'createdAtMs'>>(given: Given) {
    const secret = newSecret('tt');
    const key = { ...given, tenantId: this.tenantId, hash: hashOf(secret), createdAtMs: Date.now() };
    await this.tx.repository(ApiKey).insert(key);
    return { key, secret };
  }
}
