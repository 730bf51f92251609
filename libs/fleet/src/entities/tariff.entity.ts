import type { Tariff } from '#calibration';
import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { CASCADE } from './columns.js';
import { Tenant } from './tenant.entity.js';

@Entity('tariffs')
@ForeignKey(() => Tenant, ['tenantId'], ['id'], CASCADE)
export class SavedTariff {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn({ type: 'text', collation: 'C' }) name!: string;
  @Column('json') tariff!: Tariff;
}
