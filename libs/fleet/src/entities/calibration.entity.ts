import type { Curves } from '#control';
import { Column, Entity, ForeignKey, PrimaryColumn } from 'typeorm';
import { CASCADE } from './columns.js';
import { UpdateEntity } from './update.entity.js';

/** What was believed of a device when an update was made, so that its register values can be explained. */
@Entity('calibrations')
@ForeignKey(
  () => UpdateEntity,
  ['tenantId', 'deviceId', 'version'],
  ['tenantId', 'deviceId', 'version'],
  CASCADE,
)
export class Calibration {
  @PrimaryColumn('int4') tenantId!: number;
  @PrimaryColumn('int4') deviceId!: number;
  @PrimaryColumn('int4') version!: number;
  /** Only in rows of release 0.1.0. */
  @Column('json', { nullable: true }) curves!: Curves | null;
  /** The curves, as `packJson` writes them. */
  @Column('bytea', { nullable: true }) packed!: Buffer | null;
}
