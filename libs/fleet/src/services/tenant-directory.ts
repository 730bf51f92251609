import { Injectable } from '@nestjs/common';
import { randomUUID } from 'node:crypto';
import { ROOT_ACTOR } from '../common/actor.js';
import { Database } from '../database/database.js';
import { andIf, sql } from '../sql/sql.js';
import type { Transaction } from '../sql/transaction.js';
import { NotFoundError } from '../common/errors.js';
import { isUuid } from '#devices';
import { keyAfter, numberKey, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { AuditLog } from '../repositories/audit-log.js';
import { ApiKey } from '../entities/api-key.entity.js';
import { KeyRepository } from '../repositories/key.repository.js';
import { RootKey } from '../entities/root-key.entity.js';
import { hashOf, newSecret } from '../common/secrets.js';
import { Tenant } from '../entities/tenant.entity.js';
import { KeyFinder, outlastKeyLeases, type KeyInUse } from './key-finder.js';

/** Makes a tenant with its first admin key. */
export async function createTenant(tx: Transaction, name: string): Promise<{ tenant: Tenant; key: string }> {
  const tenants = tx.repository(Tenant);
  const tenant = tenants.create({
    publicId: randomUUID(),
    name,
    retentionDays: null,
    historyRetentionDays: null,
    auditRetentionDays: null,
    requestsPerMinute: null,
    zone: null,
    createdAtMs: Date.now(),
  });
  await tenants.insert(tenant);
  const own = await tx.enterTenant(tenant.id);
  const { secret } = await new KeyRepository(own).create({ role: 'admin' });
  await new AuditLog(own).record(ROOT_ACTOR, { action: 'tenant.created', message: `Created tenant ${name}` });
  return { tenant, key: secret };
}

/** What stands above the tenants: who they are, and whose a key is. */
@Injectable()
export class TenantDirectory {
  private readonly keys: KeyFinder;

  constructor(private readonly database: Database) {
    this.keys = new KeyFinder(database);
  }

  create(name: string) {
    return this.database.forSystem((tx) => createTenant(tx, name));
  }

  async list(page: PageRequest): Promise<Page<Tenant>> {
    const after = keyAfter(page, numberKey);
    const tenants = await this.database.forSystem((tx) =>
      tx.entities(
        Tenant,
        sql`SELECT * FROM tenants WHERE true ${andIf(after, sql`id > ${after}::int8`)} ORDER BY id LIMIT ${page.limit + 1}`,
      ),
    );
    return pageOf(tenants, page, (tenant) => tenant.id);
  }

  all(): Promise<Tenant[]> {
    return this.database.forSystem((tx) => tx.repository(Tenant).find({ order: { id: 'ASC' } }));
  }

  async get(publicId: string): Promise<Tenant> {
    const tenant =
      isUuid(publicId) &&
      (await this.database.forSystem((tx) => tx.repository(Tenant).findOneBy({ publicId })));
    if (!tenant) throw new NotFoundError('tenant', publicId);
    return tenant;
  }

  /** The tenant whose people sign in under this name. */
  byOrganisation(organisation: string): Promise<Tenant | null> {
    return this.database.forSystem((tx) => tx.repository(Tenant).findOneBy({ organisation }));
  }

  async change(
    publicId: string,
    { requestsPerMinute }: { requestsPerMinute?: number | null },
  ): Promise<Tenant> {
    const tenant = await this.get(publicId);
    const { id } = tenant;
    if (requestsPerMinute === undefined) return tenant;
    await this.database.forTenant(id, async (tx) => {
      // The APIs draw requests ahead of use. One draw under a high limit could use up the whole of a low one.
      await tx.run(sql`
        UPDATE tenants SET requests_per_minute = ${requestsPerMinute}::int4, requests_counted = 0
        WHERE id = ${id} AND requests_per_minute IS DISTINCT FROM ${requestsPerMinute}::int4`);
      const message = `Requests a minute: ${requestsPerMinute === 0 ? 'no limit' : (requestsPerMinute ?? "the service's default")}`;
      await tx.audit.record(ROOT_ACTOR, { action: 'tenant.limit-set', message });
    });
    await outlastKeyLeases();
    return { ...tenant, requestsPerMinute };
  }

  /** For an operator with access to the database, when a tenant has lost its admin keys. */
  async createAdminKey(publicId: string): Promise<string> {
    return this.database.forTenant((await this.get(publicId)).id, async (tx) => {
      const { key, secret } = await tx.keys.create({ role: 'admin' });
      const message = `Made admin key ${key.id} from the command line`;
      await tx.audit.record(ROOT_ACTOR, { action: 'key.created', message });
      return secret;
    });
  }

  /**
   * Adds to the tenant's count of requests in `minute`, which every API process shares, and gives the sum.
   * If the limit has changed since the key was looked up, nothing is counted and the sum is 0.
   */
  async countRequests(
    { tenantId: id, requestsPerMinute }: Pick<KeyInUse, 'tenantId' | 'requestsPerMinute'>,
    minute: number,
    requests: number,
  ): Promise<number> {
    // As the tenant, so that a wait for its row takes up its own share of the pool.
    const [row] = await this.database.forTenant(id, (tx) =>
      tx.rows<{ counted: number }>(sql`
        UPDATE tenants SET counted_minute = greatest(counted_minute, ${minute}),
          requests_counted = ${requests} + CASE WHEN counted_minute < ${minute} THEN 0 ELSE requests_counted END
        WHERE id = ${id} AND requests_per_minute IS NOT DISTINCT FROM ${requestsPerMinute}::int4
        RETURNING requests_counted AS counted`),
    );
    return row?.counted ?? 0;
  }

  async delete(publicId: string): Promise<void> {
    const { id: tenantId } = await this.get(publicId);
    // First the keys and then the devices' locks, so that neither requests nor workers are in the way.
    await this.database.forTenant(tenantId, (tx) => tx.repository(ApiKey).delete({ tenantId }));
    await outlastKeyLeases();
    await this.database.forTenant(tenantId, async (tx) => {
      await tx.allowLongStatements();
      // The keys are gone already, so it is better to wait for a long batch than to fail.
      await tx.run(sql`SET LOCAL lock_timeout = '1min'`);
      await tx.run(sql`SELECT count(*) FROM (
        SELECT FROM device_states WHERE tenant_id = ${tenantId} ORDER BY device_id FOR UPDATE) locked`);
      await tx.repository(Tenant).delete({ id: tenantId });
      // Samples have no foreign key, which would double the cost of storing them.
      await tx.run(sql`DELETE FROM sample_blocks WHERE tenant_id = ${tenantId}`);
      await tx.run(sql`DELETE FROM tallies WHERE tenant_id = ${tenantId}`);
    });
  }

  /** Fails if the database does not answer, or takes no writes. */
  ping(): Promise<void> {
    return this.database.check();
  }

  findKey(secret: string): Promise<KeyInUse | undefined> {
    return this.keys.find(secret);
  }

  /** `configured` is the operator's own root key, which overrides the stored one. */
  async isRootKey(secret: string, configured: string | undefined): Promise<boolean> {
    const hash = hashOf(secret);
    if (configured !== undefined) return hash.equals(hashOf(configured));
    return this.database.forSystem((tx) => tx.repository(RootKey).existsBy({ hash }));
  }

  async replaceRootKey(): Promise<string> {
    const secret = newSecret('ttroot');
    await this.database.forSystem((tx) =>
      tx.repository(RootKey).upsert({ onlyRow: true, hash: hashOf(secret) }, ['onlyRow']),
    );
    return secret;
  }
}
