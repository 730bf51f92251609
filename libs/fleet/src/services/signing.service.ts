import { ConflictError } from '#control';
import { checkPathName, deriveDeviceKey, KEY_BYTES, Rejections } from '#devices';
import { Injectable } from '@nestjs/common';
import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { PageRequest } from '../common/paging.js';
import { hmacSha256 } from '../common/secrets.js';
import { keepInSlices, mapInSlices, writeInSlices } from '../common/slices.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { Service, type Caller } from './service.js';

async function lockInUse(tx: FleetTransaction, wanted: string) {
  const { generation, secret } = await tx.signing.get(wanted, true);
  if (!secret) throw new ConflictError(`Signing secret ${generation} is retired`);
  return { generation, secret };
}

/** Each good id once, spelled as it is registered: a key depends on the id's bytes. */
async function readIds(tx: FleetTransaction, rows: readonly unknown[]) {
  const rejections = new Rejections();
  const given = await keepInSlices(rejections, rows, (row) => {
    checkPathName('device', row as string);
    return row as string;
  });
  const spellings = await tx.devices.spellings(given);
  const names = [...new Set(given.map((name) => spellings.get(name) ?? name))];
  return { names, rejected: rejections.inOrder() };
}

function auditEach(tx: FleetTransaction, caller: Caller, names: string[], action: string, message: string) {
  return writeInSlices(names, (some) =>
    tx.audit.record(caller.actor, ...some.map((device) => ({ action, device, message }))),
  );
}

/** The secrets that updates are signed under, and the devices' keys. */
@Injectable()
export class SigningService extends Service {
  /** Adds the next generation. No device moves to it. The secret is given back only if it was made here. */
  create(caller: Caller, own?: Buffer) {
    return this.transact(caller, async (tx) => {
      const secret = own ?? randomBytes(KEY_BYTES);
      const earlier = await tx.signing.secrets();
      const same = earlier.find((each) => each.secret && timingSafeEqual(each.secret, secret));
      if (same) throw new ConflictError(`That is signing secret ${same.generation} already`);
      const { generation, createdAtMs } = await tx.signing.insert(earlier.length + 1, secret);
      await tx.audit.record(caller.actor, {
        action: 'signing-secret.created',
        message: `${own ? 'Was given' : 'Made'} signing secret ${generation}`,
      });
      return { generation, createdAtMs, secret: own ? undefined : secret };
    });
  }

  list(caller: Caller) {
    return this.transact(caller, (tx) => tx.signing.counted());
  }

  holders(caller: Caller, wanted: string, page: PageRequest) {
    return this.transact(caller, async (tx) =>
      tx.signing.holders((await tx.signing.get(wanted)).generation, page),
    );
  }

  /** An id that has a generation keeps it, since its meter does not hold the key merely because somebody has fetched it. */
  issueKeys(caller: Caller, wanted: string, rows: readonly unknown[]) {
    return this.transact(caller, async (tx) => {
      const { generation, secret } = await lockInUse(tx, wanted);
      const { names, rejected } = await readIds(tx, rows);
      await tx.signing.noteIssued(names, generation);
      await auditEach(
        tx,
        caller,
        names,
        'device.key-issued',
        `Gave out its key from signing secret ${generation}`,
      );
      const generations = await tx.signing.generations(names);
      const keys = await mapInSlices(names, (device) => ({
        device,
        key: Buffer.from(deriveDeviceKey(secret, device, hmacSha256)).toString('hex'),
        signedUnder: generations.get(device) ?? generation,
      }));
      return { keys, rejected };
    });
  }

  /** The admin's word that these meters hold their keys from this secret. */
  rekey(caller: Caller, wanted: string, rows: readonly unknown[]) {
    return this.transact(caller, async (tx) => {
      const { generation } = await lockInUse(tx, wanted);
      const { names, rejected } = await readIds(tx, rows);
      await tx.signing.noteHeld(names, generation);
      await auditEach(tx, caller, names, 'device.rekeyed', `Has its key from signing secret ${generation}`);
      const registered = await tx.devices.idsByName(names, null);
      return {
        accepted: names.length,
        unregistered: names.filter((name) => !registered.has(name)),
        rejected,
      };
    });
  }

  /** Erases the secret. Only with `force` does that strand a meter. */
  retire(caller: Caller, wanted: string, force: boolean) {
    return this.transact(caller, async (tx) => {
      const { generation, secret } = await tx.signing.get(wanted, true);
      if (!secret) return;
      const { devices, waiting } = (await tx.signing.counted()).find(
        (each) => each.generation === generation,
      )!;
      const holders = `${devices + waiting} ${devices + waiting === 1 ? 'device' : 'devices'}`;
      if (devices + waiting > 0 && !force)
        throw new ConflictError(
          `Signing secret ${generation} is still the source of the key of ${holders}. Re-key each first, or retire the secret ` +
            'with `force`, after which nothing is signed for those devices.',
        );
      await tx.signing.retire(generation);
      await tx.audit.record(caller.actor, {
        action: 'signing-secret.retired',
        message: `Retired signing secret ${generation}, with ${holders} left on it`,
      });
    });
  }
}
