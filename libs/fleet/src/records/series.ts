// Devices' samples as the reports read them.
import { LONGEST_GAP_MS, type Period } from '#calibration';
import type { PackedSeries } from '#reports';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { loadRecords } from './load.js';

/** Bounds a batch's memory, whatever the size of the fleet. */
const BATCH = { samples: 50_000, mostDevices: 200, firstDevices: 25, usualSampleBytes: 12 };

/** No limit, in a number that Postgres takes. */
const ALL_SAMPLES = 1e9;

/** Stops after the device that fills the batch, and says how many of `deviceIds` it has dealt with. */
async function readBatch(tx: FleetTransaction, deviceIds: readonly number[], period: Period) {
  const fromMs = period.fromMs - LONGEST_GAP_MS;
  const records = await loadRecords(tx, deviceIds, { fromMs, allHardware: true });
  const spans = records.map(({ device, updates }) => ({
    deviceId: device.id,
    fromMs,
    // What a table has done since the period's end depends on the temperatures since.
    toMs: updates.some(({ config }) => config.rtc.table) ? Infinity : period.toMs + LONGEST_GAP_MS + 1,
  }));
  const runs = await tx.samples.readPacked(spans, ALL_SAMPLES, BATCH.samples);
  const firstMs = await tx.samples.firstTimesMs(spans.slice(0, runs.length).map(({ deviceId }) => deviceId));
  const unread = spans[runs.length];
  return {
    series: runs.map((samples, i) => ({ record: records[i]!, samples, firstAtMs: firstMs[i] ?? 0 })),
    read: unread ? deviceIds.indexOf(unread.deviceId) : deviceIds.length,
  };
}

/** The series in the order given, each batch in a transaction of its own. A device that was deleted meanwhile is left out. */
export async function* readSeries(
  transact: <Result>(work: (tx: FleetTransaction) => Promise<Result>) => Promise<Result>,
  deviceIds: readonly number[],
  period: Period,
): AsyncGenerator<PackedSeries[]> {
  for (let done = 0, size = BATCH.firstDevices; done < deviceIds.length;) {
    const ids = deviceIds.slice(done, done + size);
    const { series, read } = await transact((tx) => readBatch(tx, ids, period));
    done += read;
    const bytesEach = series.reduce((sum, { samples }) => sum + samples.bytes.length, 1) / series.length;
    size = Math.min(BATCH.mostDevices, Math.ceil((BATCH.samples * BATCH.usualSampleBytes) / bytesEach)) || 1;
    yield series;
  }
}
