// The rows of many events, stored with the statements of one, and with the results that they would get one by one.
import type { RejectedRow } from '#devices';
import { readInSlices } from '../common/slices.js';
import type { DeviceKey } from '../repositories/device.repository.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { acknowledge } from './acknowledge.js';
import { ingest, ingestAll, type IngestResult } from './ingest.js';
import type { Caller } from './service.js';

/** One event's rows, as the REST API takes them. They are written in the order of these members. */
export interface Writes {
  deviceId: number;
  /** Called when the device's earlier events are stored, since their samples may date an ack. */
  acks?: () => readonly unknown[] | Promise<readonly unknown[]>;
  /** Samples that overwrite what is stored. */
  mended?: readonly unknown[];
  samples: readonly unknown[];
}

export interface Written {
  acks: { accepted: number; rejected: RejectedRow[] };
  samples: IngestResult;
}

const NO_SAMPLES: IngestResult = { accepted: 0, duplicates: 0, rejected: [] };

const locksDevice = ({ acks, mended }: Writes) => acks !== undefined || mended !== undefined;

/** A round writes its samples last. Acks and mendings therefore come a round after their device's earlier events. */
function roundsOf(all: readonly Writes[]): Writes[][] {
  const rounds: Writes[][] = [];
  const lastRounds = new Map<number, number>();
  for (const writes of all) {
    const last = lastRounds.get(writes.deviceId);
    const round = last === undefined ? 0 : last + Number(locksDevice(writes));
    lastRounds.set(writes.deviceId, round);
    (rounds[round] ??= []).push(writes);
  }
  return rounds;
}

async function writeAcks(tx: FleetTransaction, { group }: Caller, round: readonly Writes[]) {
  const results: Written['acks'][] = [];
  const sent: { row: unknown; index: number; deviceId: number; result: Written['acks'] }[] = [];
  for (const { deviceId, acks } of round) {
    const rows = acks ? await acks() : [];
    const result = { accepted: rows.length, rejected: [] };
    rows.forEach((row, index) => sent.push({ row, index, deviceId, result }));
    results.push(result);
  }
  if (sent.length === 0) return results;
  const [rows, senders] = [sent.map(({ row }) => row), sent.map(({ deviceId }) => deviceId)];
  for (const rejection of (await acknowledge(tx, rows, group, senders)).rejected) {
    const { result, index } = sent[rejection.index]!;
    result.accepted--;
    result.rejected.push({ ...rejection, index });
  }
  return results;
}

/** `devices` has every device that the samples name. */
export async function writeInTurn(
  tx: FleetTransaction,
  caller: Caller,
  all: readonly Writes[],
  devices: Map<string, DeviceKey>,
): Promise<Map<Writes, Written>> {
  // Devices are locked by id, and before any samples. A lone event keeps that order by itself.
  const locked = new Set(all.length > 1 ? all.filter(locksDevice).map(({ deviceId }) => deviceId) : []);
  await readInSlices(
    [...locked].sort((a, b) => a - b),
    (ids) => tx.devices.states(ids, true),
    () => undefined,
  );
  const written = new Map<Writes, Written>();
  for (const round of roundsOf(all)) {
    const acks = await writeAcks(tx, caller, round);
    for (const { mended } of round) if (mended) await ingest(tx, mended, caller, { overwrite: true });
    const uploads = round.map(({ samples }) => ({ rows: samples, group: caller.group }));
    const stored = uploads.some(({ rows }) => rows.length > 0) ? await ingestAll(tx, uploads, devices) : [];
    round.forEach((writes, i) => written.set(writes, { acks: acks[i]!, samples: stored[i] ?? NO_SAMPLES }));
  }
  return written;
}
