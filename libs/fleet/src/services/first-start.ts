import type { ServiceConfig } from '../common/config.js';
import { withDatabase } from '../database/data-source.js';
import { sql } from '../sql/sql.js';
import { RootKey } from '../entities/root-key.entity.js';
import { hashOf, newSecret } from '../common/secrets.js';
import { createTenant } from './tenant-directory.js';
import { Tenant } from '../entities/tenant.entity.js';

/** Keys that were made just now. They are not stored, so this is the one chance to show them. */
export interface FirstStart {
  rootKey?: string;
  tenant?: { name: string; key: string };
}

/** Makes the root key and a first tenant, unless the operator brought a root key or that has been done. */
export async function firstStart(
  config: Pick<ServiceConfig, 'databaseUrl' | 'rootKey'>,
): Promise<FirstStart> {
  // Such an operator makes tenants through the API, and wants no key in the service's output.
  if (config.rootKey !== undefined) return {};
  return withDatabase(config.databaseUrl, (database) =>
    database.forSystem(async (tx) => {
      await tx.run(sql`SELECT pg_advisory_xact_lock(hashtext('trimtab first start'))`);
      if (await tx.repository(RootKey).exists()) return {};
      const rootKey = newSecret('ttroot');
      await tx.repository(RootKey).insert({ hash: hashOf(rootKey) });
      if (await tx.repository(Tenant).exists()) return { rootKey };
      const { tenant, key } = await createTenant(tx, 'Default');
      return { rootKey, tenant: { name: tenant.name, key } };
    }),
  );
}
