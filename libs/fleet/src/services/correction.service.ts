import { InputError, type Period } from '#calibration';
import { installedAtMs, replaceDevice, undoReplacement, type ReplacementOutcome } from '#control';
import { checkSensorFactory, formatTime, type Factory } from '#devices';
import { Injectable } from '@nestjs/common';
import { NotFoundError } from '../common/errors.js';
import type { PageRequest } from '../common/paging.js';
import { storeRemovals, unlearn } from '../records/corrections.js';
import { loadRecords, type StoredRecord } from '../records/load.js';
import { storeOutcomes } from '../records/store.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { detailOf } from './device.service.js';
import { undoStep } from './imports.js';
import { Service, type Caller } from './service.js';

async function lockRecord(tx: FleetTransaction, name: string): Promise<StoredRecord> {
  const { id } = await tx.devices.get(name);
  const [record] = await loadRecords(tx, [id], { fromMs: -Infinity, lock: true, allHardware: true });
  if (!record) throw new NotFoundError('device', name);
  return record;
}

/** Takes back wrong data. Samples are overwritten where they come in, by `TelemetryService`. */
@Injectable()
export class CorrectionService extends Service {
  deleteSamples(
    caller: Caller,
    name: string,
    { fromMs = -Infinity, toMs = Infinity }: Partial<Period>,
    dryRun = false,
  ) {
    if (fromMs >= toMs) throw new InputError('from', 'must be before `to`');
    return this.transact(
      caller,
      async (tx) => {
        const { device, state } = await lockRecord(tx, name);
        const { count, ...span } = await tx.removal.deleteIn(device.id, { fromMs, toMs });
        const found =
          count === 0 ? '' : ` from ${formatTime(span.firstAtMs)} to ${formatTime(span.lastAtMs)}`;
        // Samples that retention has deleted live on in the calibration, and leave it only with all the others of that time.
        const cutMs = state.prunedBeforeMs ?? -Infinity;
        const reachesCut = Math.max(fromMs, installedAtMs(state)) < Math.min(toMs, cutMs);
        const note = reachesCut
          ? `Retention had deleted the samples before ${formatTime(cutMs)}. The calibration forgets them all, and is made from those that are left.`
          : undefined;
        if (reachesCut)
          Object.assign(span, {
            firstAtMs: fromMs,
            lastAtMs: Math.max(span.lastAtMs, Math.min(toMs, cutMs) - 1),
          });
        const message = `Deleted ${count} ${count === 1 ? 'sample' : 'samples'}${found}${note ? `. ${note}` : ''}`;
        if (count > 0 || reachesCut)
          await storeRemovals(tx, caller.actor, [
            { deviceId: device.id, ...span, note: { action: 'samples.deleted', message } },
          ]);
        return { deleted: count, note };
      },
      dryRun,
    );
  }

  replaceHardware(caller: Caller, name: string, atMs: number, factory: Factory) {
    return this.changeHardware(caller, name, (record) => {
      if (factory.sensor) checkSensorFactory(record.profile.settings.sensor, factory.sensor);
      return replaceDevice(record, atMs, factory);
    });
  }

  undoReplacement(caller: Caller, name: string) {
    return this.changeHardware(caller, name, undoReplacement);
  }

  listImports(caller: Caller, page: PageRequest) {
    return this.transact(caller, (tx) => tx.imports.list(page));
  }

  /** It takes many transactions. If it is cut short, the next call goes on from there. */
  async undoImport(caller: Caller, id: string) {
    await this.transact(caller, async (tx) => {
      const found = await tx.imports.get(id, true);
      if (found.undoneAtMs !== null) return;
      await tx.imports.save({ ...found, undoneAtMs: Date.now() });
      const name = found.name === null ? '' : ` (${JSON.stringify(found.name)})`;
      const message = `Undid import ${found.id}${name}, of ${found.accepted} samples`;
      await tx.audit.record(caller.actor, { action: 'import.undone', message });
    });
    const step = async (tx: FleetTransaction) =>
      undoStep(tx, caller.actor, (await tx.imports.get(id, true)).id);
    while (await this.transact(caller, step));
    return this.transact(caller, (tx) => tx.imports.get(id));
  }

  private changeHardware(caller: Caller, name: string, change: (record: StoredRecord) => ReplacementOutcome) {
    return this.transact(caller, async (tx) => {
      const record = await lockRecord(tx, name);
      const { factory, ...outcome } = change(record);
      await tx.devices.update([{ ...record.device, factory }]);
      await storeOutcomes(tx, caller.actor, [record], { devices: [outcome] });
      await unlearn(tx, [record.state]);
      return detailOf(tx, name);
    });
  }
}
