import { Column, Entity, PrimaryColumn } from 'typeorm';

/** The root key that was made at first start. There is one row at most. */
@Entity('root_key')
export class RootKey {
  @PrimaryColumn('bool', { default: true }) onlyRow!: boolean;
  @Column('bytea') hash!: Buffer;
}
