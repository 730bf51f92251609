import { createLog, FleetModule, nestLogger, type ServiceConfig } from '#fleet';
import { NestFactory } from '@nestjs/core';
import { Trials } from './trials/trials.js';
import { TASKS, WorkerModule } from './worker.module.js';

interface RunningWorker {
  /** Puts one real job through the queue and the database, and throws the cause if that fails. */
  tryJob(): Promise<void>;
  /** Lets the jobs in hand finish. */
  stop(): Promise<void>;
}

/** Runs the workers on a migrated database. */
export async function startWorker(config: ServiceConfig): Promise<RunningWorker> {
  const log = createLog(config);
  const app = await NestFactory.createApplicationContext(
    { module: WorkerModule, imports: [FleetModule.forRoot(config, log)] },
    { logger: nestLogger(log), abortOnError: false },
  );
  async function stop(): Promise<void> {
    // Nest would stop the tasks one after another, and their waits for a silent database would add up.
    await Promise.allSettled(TASKS.map((task): unknown => app.get(task).onModuleDestroy()));
    await app.close();
  }
  return { tryJob: () => app.get(Trials).tryJob(), stop };
}
