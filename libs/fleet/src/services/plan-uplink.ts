// A LoRaWAN uplink's contents as the rows that the REST API takes, through the same checks.
import { InputError } from '#calibration';
import { checkDataTimeMs, formatTime, namedRegisters, type TimedReadings } from '#devices';
import {
  takeRequest,
  type Contents,
  type IntegrationSettings,
  type LinkMemory,
  type Uplink,
} from '#networks';
import type { DeviceLink } from '../entities/device-link.entity.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { Planned, Stored } from './stored.js';

/** An ack's age is in whole seconds of a clock that drifts. */
const AGE_ERROR = { ms: 3000, share: 300e-6 };

/** An update arrives a second after an uplink, so the error of its age could put it on the wrong side of that reading. */
async function datedAck(
  tx: FleetTransaction,
  deviceId: number,
  ack: NonNullable<Contents['ack']>,
  nowMs: number,
) {
  const { status, version, atMs } = ack;
  const update = await tx.updates.idOfVersion(deviceId, version);
  if (!update) throw new InputError('ack', `names version ${version}, which was never issued`);
  if (status !== 'applied') return { update, status, atMs };
  const errorMs = Math.round(AGE_ERROR.ms + AGE_ERROR.share * (nowMs - atMs));
  const { items } = await tx.samples.list(
    deviceId,
    { fromMs: atMs - errorMs, toMs: atMs + errorMs },
    { limit: 1000 },
  );
  const lastBefore = items.findLast(({ configVersion = Infinity }) => configVersion < version);
  const firstAfter = items.find(({ configVersion = -1 }) => configVersion >= version);
  const notBeforeMs = Math.max(atMs, (lastBefore?.atMs ?? -Infinity) + 1);
  return { update, status, atMs: Math.min(notBeforeMs, (firstAfter?.atMs ?? Infinity) - 1) };
}

async function registersOf(
  tx: FleetTransaction,
  deviceId: number,
  registers: NonNullable<Contents['registers']>,
) {
  const [device] = await tx.devices.byIds([deviceId]);
  const [profile] = await tx.profiles.byIds([device!.profileId]);
  return namedRegisters(profile!.settings.rtc, registers);
}

/** Gives the link's new memory too. A part that is at fault costs no other. */
export async function planUplink(
  tx: FleetTransaction,
  { clockSync }: IntegrationSettings,
  { deviceId, memory }: DeviceLink,
  { device, atMs, counter, bytes }: Uplink,
  contents: Contents,
): Promise<Planned & { memory: LinkMemory }> {
  const faults = [...contents.faults];
  const attempt = async <Result>(work: () => Result | Promise<Result>) => {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return void faults.push(error.message);
    }
  };
  const withoutRows = (duplicates: number, note?: string) => ({
    memory,
    writes: { deviceId, samples: [] },
    conclude: (): Stored => ({ samples: { accepted: 0, duplicates, rejected: [] }, acks: 0, faults, note }),
  });
  // A wrong date must not reach the memory either, where it would make every true one look late.
  if (!(await attempt(() => checkDataTimeMs(atMs, Date.now())))) return withoutRows(0);

  const { request, registers, ack } = contents;
  if (contents.holdsClock) {
    const reading = { counter, hex: Buffer.from(bytes).toString('hex'), atMs };
    const last = memory.lastReading;
    if (last?.counter === counter && last.hex === reading.hex && last.atMs !== atMs) {
      const note = 'The device has transmitted this reading before, so its time is not that of the reading';
      return withoutRows(1, note);
    }
    if (atMs > (last?.atMs ?? -Infinity)) memory = { ...memory, lastReading: reading };
  }
  if (ack || contents.readings.configVersion !== undefined) memory = { ...memory, takesUpdates: true };

  const synced = request && (await attempt(() => takeRequest(memory, request, clockSync === 'trimtab')));
  const found = registers && (await attempt(() => registersOf(tx, deviceId, registers)));
  const own = Object.assign({}, contents.readings, found && { registers: found }, synced?.sample);
  const samples = [
    ...contents.earlier,
    ...(Object.keys(own).length > 0 ? [Object.assign(own, { atMs })] : []),
  ];

  const rowOf = ({ atMs, ...rest }: Pick<TimedReadings, 'atMs'>) => ({
    device,
    at: formatTime(atMs),
    ...rest,
  });
  const acks = async () => {
    const answer = ack ? await attempt(() => datedAck(tx, deviceId, ack, atMs)) : synced?.ack;
    return answer ? [rowOf(answer)] : [];
  };
  return {
    memory: synced?.memory ?? memory,
    writes: {
      deviceId,
      acks: (ack ?? synced?.ack) && acks,
      mended: synced?.mended.length ? synced.mended.map(rowOf) : undefined,
      samples: samples.map(rowOf),
    },
    conclude({ samples, acks }) {
      faults.push(...[...samples.rejected, ...acks.rejected].map(({ message }) => message));
      return { samples, acks: acks.accepted, faults };
    },
  };
}
