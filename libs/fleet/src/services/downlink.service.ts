import type { Address, DownlinkQueue } from '#networks';
import { Injectable } from '@nestjs/common';
import { SERVICE_ACTOR } from '../common/actor.js';
import type { DeviceLink } from '../entities/device-link.entity.js';
import type { Integration } from '../entities/integration.entity.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { LinkKey } from '../repositories/link.repository.js';
import { finishJob, loadLink, pullForLink, recordQueued, tidyQueue } from './downlink-steps.js';
import { Service } from './service.js';

export interface LinkJob extends LinkKey {
  tenantId: number;
  job: string;
}

/** Undefined where the integration has no way to send. */
type OpenQueue = (integration: Integration, device: string, address: Address) => DownlinkQueue | undefined;

/** Longer than the longest wait between two attempts of a job. */
const JOB_LOST_AFTER_MS = 5 * 60_000;

/** A failed call to a network. Its message is fit for the tenant to read. */
export class NetworkFault extends Error {}

function blameNetwork(cause: Error): never {
  throw new NetworkFault(cause.message);
}

/** The workers' side of downlinks. No call to a network is made inside a transaction. */
@Injectable()
export class DownlinkService extends Service {
  /** Gives jobs for up to `limit` of the tenant's links, how many links it has taken with or without a job, and how many are owed. */
  takeOwed(tenantId: number, limit: number) {
    return this.transact({ tenantId, actor: SERVICE_ACTOR, group: null }, async (tx) => {
      const owed = await tx.links.takeOwed(limit, Date.now() + JOB_LOST_AFTER_MS);
      const jobs = owed.flatMap(({ job, ...key }): LinkJob[] => (job ? [{ ...key, tenantId, job }] : []));
      return { jobs, taken: owed.length, backlog: jobs.length > 0 ? await tx.links.countOwed(limit) : 0 };
    });
  }

  /** One attempt. It throws a `NetworkFault` if the network fails, and may then be made again. */
  async serve(job: LinkJob, open: OpenQueue): Promise<void> {
    const seen = await this.withLink(job, async (tx, link) => {
      await tx.links.save({ ...link, jobUntilMs: Date.now() + JOB_LOST_AFTER_MS });
      return loadLink(tx, link, false);
    });
    if (!seen) return;
    const queue = open(seen.integration, seen.device.name, seen.link.address);
    // The queue is read before the pull, so a server that is away or refuses the key puts nothing in doubt.
    const reading = await tidyQueue(seen, queue).catch(blameNetwork);
    const pulled = await this.withLink(job, (tx, link) => pullForLink(tx, link, seen, reading));
    if (!pulled) return;
    const { plan, expiresAtMs } = pulled;
    if (plan.downlinks.length > 0) await queue!.push(plan.downlinks, expiresAtMs).catch(blameNetwork);
    await this.withLink(job, (tx, link) => recordQueued(tx, link, pulled));
  }

  /** After the last attempt, the device's next uplink starts afresh. */
  async noteFailure(job: LinkJob, cause: string, isLast: boolean): Promise<void> {
    await this.withLink(job, async (tx, link) => {
      const [device] = await tx.devices.byIds([link.deviceId]);
      const detail = `${cause}. ${isLast ? 'Trimtab tries again when the device is next heard' : 'Trimtab will try again'}`;
      await tx.integrationLog.add(job.integrationId, [{ outcome: 'failed', device: device!.name, detail }]);
      if (isLast) await finishJob(tx, link);
    });
  }

  /** Undefined if the link is gone, or another job has taken it over. */
  private withLink<Result>(job: LinkJob, work: (tx: FleetTransaction, link: DeviceLink) => Promise<Result>) {
    return this.transact({ tenantId: job.tenantId, actor: SERVICE_ACTOR, group: null }, async (tx) => {
      const link = await tx.links.lock(job);
      return link?.job === job.job ? work(tx, link) : undefined;
    });
  }
}
