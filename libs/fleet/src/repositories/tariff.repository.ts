import type { Tariff } from '#calibration';
import { isName } from '#devices';
import { NotFoundError } from '../common/errors.js';
import { keyAfter, pageOf, textKey, type Page, type PageRequest } from '../common/paging.js';
import { SavedTariff } from '../entities/tariff.entity.js';
import { andIf, sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

export class TariffRepository extends TenantRepository {
  private readonly tariffs = this.tx.repository(SavedTariff);

  async get(name: string): Promise<SavedTariff> {
    const saved = isName(name) && (await this.tariffs.findOneBy({ tenantId: this.tenantId, name }));
    if (!saved) throw new NotFoundError('tariff', name);
    return saved;
  }

  async list(page: PageRequest): Promise<Page<SavedTariff>> {
    const after = keyAfter(page, textKey);
    const tariffs = await this.tx.entities(
      SavedTariff,
      sql`SELECT * FROM tariffs WHERE tenant_id = ${this.tenantId} ${andIf(after, sql`name > ${after}`)}
          ORDER BY name LIMIT ${page.limit + 1}`,
    );
    return pageOf(tariffs, page, ({ name }) => name);
  }

  async save(name: string, tariff: Tariff): Promise<void> {
    await this.tariffs.upsert({ tenantId: this.tenantId, name, tariff }, ['tenantId', 'name']);
  }

  async delete(name: string): Promise<void> {
    await this.tariffs.delete({ tenantId: this.tenantId, name: (await this.get(name)).name });
  }
}
