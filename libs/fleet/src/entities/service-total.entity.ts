import { Column, Entity, PrimaryColumn } from 'typeorm';

/** A counter of the whole service. It is stored so that any API can report for workers, which serve no HTTP. */
@Entity('service_totals')
export class ServiceTotal {
  @PrimaryColumn('text') name!: string;
  @Column('float8') value!: number;
}
