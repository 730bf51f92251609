import { Column, Entity, PrimaryColumn } from 'typeorm';

/**
 * Part of a count, which only triggers write. The rows of a cell add up to it. There is no foreign key, since the
 * deletion of a tenant's rows is counted too.
 */
@Entity('tallies')
export class Tally {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn({ type: 'text', collation: 'C' }) kind!: string;
  /** What the counts are looked up by, such as a profile's id. */
  @PrimaryColumn({ type: 'text', collation: 'C' }) owner!: string;
  /** What the counted rows have in common, as JSON. */
  @PrimaryColumn({ type: 'text', collation: 'C' }) cell!: string;
  @PrimaryColumn('uuid') id!: string;
  @Column('int8') count!: number;
}
