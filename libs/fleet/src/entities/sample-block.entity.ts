import { Column, Entity, PrimaryColumn } from 'typeorm';
import { Instant } from './columns.js';

/**
 * Up to `BLOCK_SAMPLES` samples of one device and one UTC day: a row's header and index entry are six times the size
 * of a sample. There will be billions, so they have one index and no foreign key.
 */
@Entity('sample_blocks')
export class SampleBlock {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('int4') deviceId!: number;
  /** A sample belongs to the first block that reaches to its time. A day's last block reaches to the end of the day. */
  @Instant({ primary: true }) untilMs!: number;
  @Instant() firstAtMs!: number;
  @Instant() lastAtMs!: number;
  @Column('int4') count!: number;
  /** Oldest first, as `packSamples` writes them. */
  @Column('bytea') samples!: Uint8Array;
}
