import { CONFIG, Database, runTrial, takeTrials, trialQueueOf, type ServiceConfig } from '#fleet';
import { getSharedConfigToken } from '@nestjs/bullmq';
import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import type { QueueOptions } from 'bullmq';
import { randomUUID } from 'node:crypto';

const START_WITHIN_S = 20;

/** Does the jobs by which start-up and `trimtab health` learn that this worker can work. */
@Injectable()
export class Trials implements OnModuleInit, OnModuleDestroy {
  private worker?: ReturnType<typeof takeTrials>;

  constructor(
    private readonly database: Database,
    @Inject(getSharedConfigToken()) private readonly options: QueueOptions,
    @Inject(CONFIG) private readonly config: ServiceConfig,
  ) {}

  onModuleInit(): void {
    this.worker = this.takeFrom(trialQueueOf(this.config.workerName));
  }

  async onModuleDestroy(): Promise<void> {
    await this.worker?.close();
  }

  /** On a queue of its own, since another process may have this worker's name. */
  async tryJob(): Promise<void> {
    const queueName = trialQueueOf(randomUUID());
    const worker = this.takeFrom(queueName);
    const trial = runTrial(queueName, this.options, { waitS: START_WITHIN_S, thenDelete: true });
    await trial.finally(() => worker.close(true));
  }

  private takeFrom(queueName: string) {
    return takeTrials(queueName, this.options, () => this.database.check());
  }
}
