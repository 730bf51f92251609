import { groupBy, indexBy } from '#calibration';
import {
  mayLearnCrystal,
  needsPeers,
  referenceOf,
  samplesNeeded,
  START_OVER,
  type DeviceBatch,
  type News,
  type Peer,
} from '#control';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { Pending } from '../repositories/pending.repository.js';
import { completeRecords, loadHeads, type StoredRecord } from './load.js';
import { readFront } from './rollout.js';

/** Bounds a batch's memory. A longer history is absorbed over several batches. */
const BATCH_SAMPLES = 200_000;
const DEVICE_SAMPLES = 20_000;
/** The most that one device reads again. The clock resumes at the start of a span of hours, which a dense log fills. */
const REREAD_SAMPLES = 500_000;

export type StoredBatch = Omit<DeviceBatch, 'devices'> & { devices: (StoredRecord & { news: News })[] };

export async function loadPeers(
  tx: FleetTransaction,
  records: readonly StoredRecord[],
): Promise<DeviceBatch['peers']> {
  const peers = new Map<string | number, Peer[]>();
  for (const [reference, { device }] of indexBy(records, referenceOf))
    peers.set(reference, await tx.devices.peers(device));
  return peers;
}

/** Reads on if the samples that the clock needs again have left little room for new ones, or no pass would advance. */
async function samplesOf(
  tx: FleetTransaction,
  deviceId: number,
  { changedFromMs, clockFromMs, resumeMs }: ReturnType<typeof samplesNeeded>,
  run: News['samples'],
): Promise<Pick<News, 'samples' | 'truncated'>> {
  const truncated = run.length === DEVICE_SAMPLES;
  if (!truncated || resumeMs < clockFromMs || run[DEVICE_SAMPLES / 2]!.atMs >= changedFromMs)
    return { samples: run, truncated };
  const [known = []] = await tx.samples.read(
    [{ deviceId, fromMs: resumeMs, toMs: changedFromMs }],
    REREAD_SAMPLES,
  );
  if (known.length === REREAD_SAMPLES) return { samples: known, truncated };
  const [fresh = []] = await tx.samples.read([{ deviceId, fromMs: changedFromMs }], DEVICE_SAMPLES);
  return { samples: known.concat(fresh), truncated: fresh.length === DEVICE_SAMPLES };
}

/** Loads all that the controller needs for locked devices, whose marks have been taken. */
export async function loadBatch(tx: FleetTransaction, taken: readonly Pending[]): Promise<StoredBatch> {
  const marks = indexBy(taken, (mark) => mark.deviceId);
  const heads = (await loadHeads(tx, [...marks.keys()])).map((head) => {
    const mark = marks.get(head.device.id)!;
    const changedFromMs = head.state.replans < head.profile.hardwareReplan ? START_OVER : mark.changedFromMs;
    return Object.assign(head, { mark, needed: samplesNeeded(head.state, changedFromMs) });
  });

  const starts = heads.map(({ device, needed }) => ({ deviceId: device.id, fromMs: needed.resumeMs }));
  const runs = await tx.samples.read(starts, DEVICE_SAMPLES, BATCH_SAMPLES);
  // The devices that did not fit in the batch's budget wait for the next.
  await tx.pending.mark(heads.splice(runs.length).map(({ mark }) => mark));

  const records = await completeRecords(tx, heads, ({ needed }) => needed.resumeMs, { lock: true });
  const devices: StoredBatch['devices'] = [];
  for (const [i, record] of records.entries()) {
    const { mark, needed } = record;
    const read = await samplesOf(tx, record.device.id, needed, runs[i]!);
    devices.push(Object.assign(record, { news: Object.assign({ heard: mark.heard }, needed, read) }));
  }

  const learningIds: number[] = [];
  for (const [profile, members] of groupBy(devices, (record) => record.profile)) {
    profile.front ??= await readFront(tx, profile.id);
    if (mayLearnCrystal(profile, members.length)) learningIds.push(profile.id);
  }
  const panels = await tx.profiles.panels(learningIds, 'crystal');
  const moved = devices.filter(({ state }) => needsPeers(state));
  return { devices, panels, peers: await loadPeers(tx, moved) };
}
