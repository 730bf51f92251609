import {
  CONFIG,
  DownlinkService,
  guardOf,
  isDatabaseAway,
  LOG,
  NetworkFault,
  type Log,
  type Integration,
  type LinkJob,
  type ServiceConfig,
} from '#fleet';
import { networkOf, type Address } from '#networks';
import { Processor, WorkerHost } from '@nestjs/bullmq';
import { Inject, type OnModuleDestroy } from '@nestjs/common';
import type { Job, JobsOptions } from 'bullmq';
import { Brokers } from '../brokers/brokers.js';

export const DOWNLINK_QUEUE = 'downlinks';

/** The waits double from two seconds, so the attempts span four minutes. */
export const DOWNLINK_JOB_OPTIONS = {
  attempts: 8,
  backoff: { type: 'exponential', delay: 2000, jitter: 0.25 },
  removeOnComplete: true,
  removeOnFail: true,
} satisfies JobsOptions;

/** Sees to one device's downlinks. A job holds ids only, and each attempt reads what is wanted by then. */
@Processor(DOWNLINK_QUEUE, { concurrency: 16 })
export class DownlinkProcessor extends WorkerHost implements OnModuleDestroy {
  constructor(
    private readonly downlinks: DownlinkService,
    private readonly brokers: Brokers,
    @Inject(CONFIG) private readonly config: ServiceConfig,
    @Inject(LOG) private readonly log: Log,
  ) {
    super();
  }

  async process({ data, attemptsMade }: Job<LinkJob>): Promise<void> {
    try {
      await this.downlinks.serve(data, (...link) => this.queueOf(...link));
    } catch (error) {
      if (isDatabaseAway(error)) throw error;
      const isNetwork = error instanceof NetworkFault;
      if (!isNetwork)
        this.log.error({ err: error, integration: data.integrationId }, "A device's downlinks failed");
      const cause = isNetwork ? error.message : 'Something failed in the service, whose log has the cause';
      await this.downlinks.noteFailure(data, cause, attemptsMade + 1 >= DOWNLINK_JOB_OPTIONS.attempts);
      throw error;
    }
  }

  async onModuleDestroy(): Promise<void> {
    await this.worker.close();
  }

  private queueOf(integration: Integration, device: string, address: Address) {
    const { api, broker } = integration.settings;
    const network = networkOf(integration.settings);
    if (broker) return network.queueByBroker(this.brokers.publisher(integration), device, address);
    return api && network.queueByApi?.(api, guardOf(this.config), device, address);
  }
}
