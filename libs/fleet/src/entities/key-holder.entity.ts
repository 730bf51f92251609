import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { CASCADE } from './columns.js';
import { SigningSecret } from './signing-secret.entity.js';

/** Which secret a meter's key came from. This is no column of `devices`: a meter has its key before it is registered. */
@Entity('key_holders')
@ForeignKey(() => SigningSecret, ['tenantId', 'generation'], ['tenantId', 'generation'], CASCADE)
export class KeyHolder {
  @PrimaryColumn('int4') tenantId!: number;
  /** The tenant's own id of the device. */
  @PrimaryColumn({ type: 'text', collation: 'C' }) name!: string;
  @Column('int4') generation!: number;
  /** The device was deleted, so the row matters only if its id is registered again. */
  @Column('bool') wasDeleted!: boolean;
}
