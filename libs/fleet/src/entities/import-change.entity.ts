import { Column, Entity, ForeignKey, Index, PrimaryColumn } from 'typeorm';
import { CASCADE, Instant } from './columns.js';
import { DeviceEntity } from './device.entity.js';
import { Import } from './import.entity.js';

/** What one request of an import did to one device. */
@Entity('import_changes')
@ForeignKey(() => Import, ['tenantId', 'importId'], ['tenantId', 'id'], CASCADE)
@ForeignKey(() => DeviceEntity, ['tenantId', 'deviceId'], ['tenantId', 'id'], CASCADE)
@Index('import_changes_device', ['tenantId', 'deviceId', 'keptFromMs'])
export class ImportChange {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('uuid') importId!: string;
  @PrimaryColumn('int4') deviceId!: number;
  @PrimaryColumn('int4') part!: number;
  /** It registered the device. */
  @Column('bool') created!: boolean;
  /** Of the samples that it brought, whatever retention has done since. With none, infinity and -infinity. */
  @Instant() firstAtMs!: number;
  @Instant() lastAtMs!: number;
  /** The time of the first sample in `brought`, and their number. */
  @Instant() keptFromMs!: number;
  @Column('int4') count!: number;
  /** As `packSamples` writes them: the readings that it added or changed, and what the changed ones were before. */
  @Column('bytea') brought!: Uint8Array;
  @Column('bytea') overwritten!: Uint8Array;
}
