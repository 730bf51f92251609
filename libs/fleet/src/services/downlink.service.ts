import { DAY_MS } from '#calibration';

import {
  afterSending,
  judgeQueue,
  networkOf,
  outdatedMarks,
  planDownlinks,
  type Address,
  type Downlink,
  type DownlinkQueue,
  type Offer,
} from '#networks';
import { Injectable } from '@nestjs/common';
import type { DeviceLink } from '../entities/device-link.entity.js';
import type { Integration } from '../entities/integration.entity.js';
import { SERVICE_ACTOR } from '../repositories/audit-log.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { Logged } from '../repositories/integration-log.js';
import type { LinkKey } from '../repositories/link.repository.js';
import type { NamedUpdate } from '../repositories/update.repository.js';
import { frameUpdates } from './frames.js';
import { presentUpdate, putInDoubt } from './pull.js';
import { Service } from './service.js';

export interface LinkJob extends LinkKey {
  tenantId: number;
  job: string;
}

/** Undefined where the integration has no way to send. */
type OpenQueue = (integration: Integration, device: string, address: Address) => DownlinkQueue | undefined;

/** Longer than the longest wait between two attempts of a job. */
const JOB_LOST_AFTER_MS = 5 * 60_000;

async function offerOf(tx: FleetTransaction, { settings }: Integration, update: NamedUpdate): Promise<Offer> {
  const { id, version, failedAttempts, shiftMs, config } = update;
  const payloads =
    networkOf(settings).carries === 'json'
      ? [Buffer.from(JSON.stringify(presentUpdate(update, update.device)))]
      : (await frameUpdates(tx, [update]))[0]!;
  const { rtc, sensor, charger, shiftWindow } = config;
  const isOnlyShift = shiftMs !== 0 && rtc.writes.length === 0 && !rtc.table && !sensor && !charger;
  return {
    id,
    version,
    failedAttempts,
    shiftMs,
    isOnlyShift,
    hasShiftWindow: shiftWindow !== undefined,
    payloads,
  };
}

/** What a job works on. `lock` keeps the update from being replaced until the transaction ends. */
async function load(tx: FleetTransaction, link: DeviceLink, lock: boolean) {
  const { deviceId, memory, heard } = link;
  const integration = await tx.integrations.get(link.integrationId);
  const { settings } = integration;
  const [device] = await tx.devices.byIds([deviceId]);
  const [update] = (await tx.offers.due({ deviceId, group: settings.group ?? null }, { limit: 1 }, lock))
    .items;
  const offer = update && (await offerOf(tx, integration, update));
  const plan = (waiting?: Downlink[]) =>
    heard > link.served && settings.downlinksPerDay > 0
      ? planDownlinks({ settings, carries: networkOf(settings).carries, memory, heard, offer, waiting })
      : undefined;
  return { link, integration, device: device!, update, plan };
}

type Loaded = Awaited<ReturnType<typeof load>>;

/** Takes outdated downlinks out of the queue where that harms nobody. Gives what is left there, and of that ours. */
async function withdraw(
  { link, integration, update }: Loaded,
  queue: DownlinkQueue | undefined,
  sends: boolean,
) {
  const marks = outdatedMarks(link.memory, update?.id);
  const waiting = sends || marks.length > 0 ? await queue?.list?.() : undefined;
  const verdict = judgeQueue(waiting ?? [], marks);
  if (verdict === 'gone') return { waiting };
  if (verdict === 'clear' && queue?.clear && integration.settings.api?.clearsQueue) {
    await queue.clear();
    return {
      waiting: [],
      logged: { outcome: 'withdrawn', detail: 'Took an outdated update out of the queue' } as const,
    };
  }
  const why = verdict === 'shared' ? 'the queue holds other downlinks too' : 'api.clearsQueue is off';
  return {
    waiting,
    left: marks,
    logged: { outcome: 'held', detail: `An outdated update stays queued, as ${why}` } as const,
  };
}

/** The workers' side of downlinks. No call to a network is made inside a transaction. */
@Injectable()
export class DownlinkService extends Service {
  /** Gives jobs for up to `limit` of the tenant's links, and how many are owed. */
  takeOwed(tenantId: number, limit: number) {
    return this.transact({ tenantId, actor: SERVICE_ACTOR, group: null }, async (tx) => {
      const owed = await tx.links.takeOwed(limit, Date.now() + JOB_LOST_AFTER_MS);
      const jobs = owed.flatMap(({ job, ...key }): LinkJob[] => (job ? [{ ...key, tenantId, job }] : []));
      return { jobs, backlog: jobs.length > 0 ? await tx.links.countOwed(limit) : 0 };
    });
  }

  /** One attempt. It throws if the network fails, and may then be made again. */
  async serve(job: LinkJob, open: OpenQueue): Promise<void> {
    const seen = await this.withLink(job, async (tx, link) => {
      await tx.links.save({ ...link, jobUntilMs: Date.now() + JOB_LOST_AFTER_MS });
      return load(tx, link, false);
    });
    if (!seen) return;
    const device = seen.device.name;
    const queue = open(seen.integration, device, seen.link.address);
    // The queue is read before the pull, so a server that is away or refuses the key puts nothing in doubt.
    const { waiting, left, logged } = await withdraw(seen, queue, Boolean(seen.plan()?.sends.length));

    const planned = await this.withLink(job, async (tx, before) => {
      const log = (entry: Logged) => tx.integrationLog.add(job.integrationId, { ...entry, device });
      if (logged) await log(logged);
      const { queued } = before.memory;
      const memory = {
        ...before.memory,
        outdated: left,
        queued: queued?.update === seen.update?.id ? queued : undefined,
      };
      const { link, update, plan: planFor } = await load(tx, { ...before, memory }, true);
      // What was read of the queue no longer holds, so another job starts afresh.
      if (update?.id !== seen.update?.id) return tx.links.save({ ...link, job: null });

      const plan = queue && planFor(waiting);
      if (plan?.held) await log({ outcome: 'held', detail: plan.held });
      if (!plan?.sends.length) return tx.links.save(done(link, link.heard));
      if (plan.pulls) await putInDoubt(tx, [update!]);
      await tx.links.save({ ...link, memory: { ...memory, ...plan.before } });
      const [profile] = await tx.profiles.byIds([seen.device.profileId]);
      return {
        plan,
        heard: link.heard,
        expiresAtMs: Date.now() + profile!.settings.policy.timeoutDays * DAY_MS,
      };
    });
    if (!planned) return;

    const { plan, heard, expiresAtMs } = planned;
    if (plan.downlinks.length > 0) await queue!.push(plan.downlinks, expiresAtMs);
    await this.withLink(job, async (tx, link) => {
      await tx.links.save(done({ ...link, memory: afterSending(link.memory, plan) }, heard));
      await tx.integrationLog.add(job.integrationId, {
        outcome: 'queued',
        device,
        detail: `Queued ${plan.sends.join(' and ')}`,
      });
    });
  }

  /** After the last attempt, the device's next uplink starts afresh. */
  async noteFailure(job: LinkJob, cause: string, isLast: boolean): Promise<void> {
    await this.withLink(job, async (tx, link) => {
      const [device] = await tx.devices.byIds([link.deviceId]);
      const detail = `${cause}. ${isLast ? 'Trimtab tries again when the device is next heard' : 'Trimtab will try again'}`;
      await tx.integrationLog.add(job.integrationId, { outcome: 'failed', device: device!.name, detail });
      if (isLast) await tx.links.save(done(link, link.heard));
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

/** The link after its job. It stays owed if the device has been heard since `served`. */
function done(link: DeviceLink, served: number): DeviceLink {
  const isOwed = link.heard > served;
  const memory = isOwed ? link.memory : { ...link.memory, awaitsAnswer: undefined };
  return { ...link, memory, served, job: null, owedSinceMs: isOwed ? Date.now() : null };
}
