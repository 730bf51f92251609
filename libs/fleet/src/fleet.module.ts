import { BullModule } from '@nestjs/bullmq';
import { Global, Module, type DynamicModule } from '@nestjs/common';
import { getDataSourceToken, TypeOrmModule } from '@nestjs/typeorm';
import { randomUUID } from 'node:crypto';
import type { DataSource } from 'typeorm';
import { CONFIG, type ServiceConfig } from './common/config.js';
import { LOG, type Log } from './common/log.js';
import { dataSourceOptions } from './database/data-source.js';
import { Database } from './database/database.js';
import { Watchdog } from './database/watchdog.js';
import { prepareQueues } from './queues/backend.js';
import { PatientQueue, PatientWorker } from './queues/patient.js';
import { REFIT_QUEUE, RefitQueue } from './queues/refit-queue.js';

BullModule.queueClass = PatientQueue;
BullModule.workerClass = PatientWorker;

/** What API and worker share: settings, log, database and queue. */
@Global()
@Module({})
export class FleetModule {
  static forRoot(config: ServiceConfig, log: Log): DynamicModule {
    // API and worker may share a process, and each has its own pool.
    const name = randomUUID();
    const watchdog = new Watchdog(config.databaseUrl);
    const providers = [
      { provide: CONFIG, useValue: config },
      { provide: LOG, useValue: log },
      {
        provide: Database,
        useFactory: (source: DataSource) => new Database(source, watchdog, log),
        inject: [getDataSourceToken(name)],
      },
      RefitQueue,
    ];
    return {
      module: FleetModule,
      imports: [
        TypeOrmModule.forRoot({ ...dataSourceOptions(config.databaseUrl, watchdog), name }),
        BullModule.forRootAsync({ useFactory: () => prepareQueues(config, log) }),
        BullModule.registerQueue({ name: REFIT_QUEUE }),
      ],
      providers,
      exports: providers,
    };
  }
}
