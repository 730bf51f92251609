// The steps of one attempt at a device's downlinks, in the order in which `DownlinkService` takes them.
import { DAY_MS } from '#calibration';
import {
  afterSending,
  judgeQueue,
  networkOf,
  outdatedMarks,
  planDownlinks,
  sendsDownlinks,
  type Downlink,
  type DownlinkQueue,
  type Offer,
} from '#networks';
import type { DeviceLink } from '../entities/device-link.entity.js';
import type { Integration } from '../entities/integration.entity.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { Logged } from '../repositories/integration-log.js';
import type { NamedUpdate } from '../repositories/update.repository.js';
import { frameUpdates } from './frames.js';
import { presentUpdate, putInDoubt } from './pull.js';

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
export async function loadLink(tx: FleetTransaction, link: DeviceLink, lock: boolean) {
  const { deviceId, memory, heard } = link;
  const integration = await tx.integrations.get(link.integrationId);
  const { settings } = integration;
  const [device] = await tx.devices.byIds([deviceId]);
  const [update] = (await tx.offers.due({ deviceId, group: settings.group ?? null }, { limit: 1 }, lock))
    .items;
  const offer = update && (await offerOf(tx, integration, update));
  const plan = (waiting?: Downlink[]) =>
    heard > link.served && sendsDownlinks(settings)
      ? planDownlinks({ settings, carries: networkOf(settings).carries, memory, heard, offer, waiting })
      : undefined;
  return { link, integration, device: device!, update, plan };
}

type Loaded = Awaited<ReturnType<typeof loadLink>>;

interface QueueReading {
  /** What the queue holds, where the network tells. */
  waiting?: Downlink[];
  /** The marks of outdated downlinks that had to stay. */
  left?: string[];
  logged?: Logged;
}

/** Reads the queue if there is a reason to, and takes outdated downlinks out where that harms nobody. */
export async function tidyQueue(
  { link, integration, update, plan }: Loaded,
  queue?: DownlinkQueue,
): Promise<QueueReading> {
  const marks = outdatedMarks(link.memory, update?.id);
  const waiting = marks.length > 0 || plan()?.sends.length ? await queue?.list?.() : undefined;
  const verdict = judgeQueue(waiting ?? [], marks);
  if (verdict === 'gone') return { waiting };
  if (verdict === 'clear' && queue?.clear && integration.settings.api?.clearsQueue) {
    await queue.clear();
    return {
      waiting: [],
      logged: { outcome: 'withdrawn', detail: 'Took an outdated update out of the queue' },
    };
  }
  const why = verdict === 'shared' ? 'the queue holds other downlinks too' : 'api.clearsQueue is off';
  return {
    waiting,
    left: marks,
    logged: { outcome: 'held', detail: `An outdated update stays queued, as ${why}` },
  };
}

/** Ends the link's job. The link stays owed if the device has been heard since `served`. */
export function finishJob(tx: FleetTransaction, link: DeviceLink, served = link.heard): Promise<void> {
  const isOwed = link.heard > served;
  const memory = isOwed ? link.memory : { ...link.memory, awaitsAnswer: undefined };
  return tx.links.save({ ...link, memory, served, job: null, owedSinceMs: isOwed ? Date.now() : null });
}

/** Plans anew with the update locked, and puts it in doubt if it is to go out. Undefined if nothing is. */
export async function pullForLink(
  tx: FleetTransaction,
  before: DeviceLink,
  seen: Loaded,
  { waiting, left, logged }: QueueReading,
) {
  const log = (entry: Logged) =>
    tx.integrationLog.add(before.integrationId, [{ ...entry, device: seen.device.name }]);
  if (logged) await log(logged);
  const queued = before.memory.queued?.update === seen.update?.id ? before.memory.queued : undefined;
  const memory = { ...before.memory, outdated: left, queued };
  const { link, integration, update, plan: planFor } = await loadLink(tx, { ...before, memory }, true);
  // What was read of the queue no longer holds, so another job starts afresh.
  if (update?.id !== seen.update?.id || integration.revision !== seen.integration.revision)
    return void (await tx.links.save({ ...link, job: null }));

  const plan = planFor(waiting);
  if (plan?.held) await log({ outcome: 'held', detail: plan.held });
  if (!plan?.sends.length) return void (await finishJob(tx, link));
  if (plan.pulls) await putInDoubt(tx, [update!]);
  await tx.links.save({ ...link, memory: { ...memory, ...plan.before } });
  const [profile] = await tx.profiles.byIds([seen.device.profileId]);
  const expiresAtMs = Date.now() + profile!.settings.policy.timeoutDays * DAY_MS;
  return { plan, device: seen.device.name, heard: link.heard, expiresAtMs };
}

export async function recordQueued(
  tx: FleetTransaction,
  link: DeviceLink,
  { plan, device, heard }: NonNullable<Awaited<ReturnType<typeof pullForLink>>>,
): Promise<void> {
  await finishJob(tx, { ...link, memory: afterSending(link.memory, plan) }, heard);
  const detail = `Queued ${plan.sends.join(' and ')}`;
  await tx.integrationLog.add(link.integrationId, [{ outcome: 'queued', device, detail }]);
}
