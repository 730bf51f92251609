import { ConflictError } from '#control';
import { IdentityProvider } from '../entities/identity-provider.entity.js';
import { sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

export class ProviderRepository extends TenantRepository {
  /** With `lock`, the settings cannot change, and nobody else signs in, until this transaction ends. */
  async find(lock = false): Promise<IdentityProvider | undefined> {
    const [provider] = await this.tx.entities(
      IdentityProvider,
      sql`SELECT * FROM identity_providers WHERE tenant_id = ${this.tenantId} ${lock ? sql`FOR UPDATE` : sql``}`,
    );
    return provider;
  }

  async save(provider: IdentityProvider): Promise<void> {
    const { organisation } = provider.settings;
    await this.nameOrganisation(organisation).catch((error: { constraint?: string }) => {
      if (error.constraint !== 'tenants_organisation') throw error;
      throw new ConflictError(`The organisation name ${JSON.stringify(organisation)} is taken`);
    });
    await this.tx.repository(IdentityProvider).upsert(provider, ['tenantId']);
  }

  async delete(): Promise<void> {
    await this.nameOrganisation(null);
    await this.tx.repository(IdentityProvider).delete({ tenantId: this.tenantId });
  }

  /** The name is also on the tenant's row, which can be read before the tenant is known. */
  private nameOrganisation(organisation: string | null): Promise<number> {
    return this.tx.run(sql`UPDATE tenants SET organisation = ${organisation} WHERE id = ${this.tenantId}`);
  }
}
