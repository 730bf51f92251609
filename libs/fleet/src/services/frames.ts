// Updates in the binary form that each device's profile has chosen.
import { indexBy, InputError } from '#calibration';
import { deriveDeviceKey, encodeFrames, encodeSignedFrames, packUpdate } from '#devices';
import { hmacSha256 } from '../common/secrets.js';
import { mapInSlices } from '../common/slices.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import type { NamedUpdate } from '../repositories/update.repository.js';

/** Gives a function that finds the key of any of these devices, or throws an `InputError`. */
async function loadKeys(tx: FleetTransaction, names: readonly string[]) {
  const generations = names.length > 0 ? await tx.signing.generations(names) : undefined;
  const secrets = indexBy(generations ? await tx.signing.secrets() : [], ({ generation }) => generation);
  return (name: string): Uint8Array => {
    const held = secrets.get(generations?.get(name) ?? 0);
    if (held?.secret) return deriveDeviceKey(held.secret, name, hmacSha256);
    throw new InputError(
      'device',
      held
        ? `has its key from signing secret ${held.generation}, which is retired: give it a key from another secret, ` +
            'and say so with POST /v1/signing-secrets/{generation}/devices'
        : 'takes signed frames, and there is no signing secret: make one with POST /v1/signing-secrets, and give the device its key',
    );
  };
}

/**
 * The frames of each update, in the same order, or why it has none. Whoever gets signed frames can apply them, so the
 * caller must put those updates in doubt, and no others.
 */
export async function frameUpdates(
  tx: FleetTransaction,
  updates: readonly NamedUpdate[],
): Promise<(Uint8Array[] | InputError)[]> {
  const signed = await tx.devices.signedFrameBytes(updates.map(({ deviceId }) => deviceId));
  const keyOf = await loadKeys(
    tx,
    updates.filter(({ deviceId }) => signed.has(deviceId)).map(({ device }) => device),
  );
  return mapInSlices(updates, ({ deviceId, device, version, shiftMs, config }) => {
    const [{ part }, maxBytes] = [config.rtc, signed.get(deviceId)];
    try {
      const packed = packUpdate({ ...config, version, shiftMs });
      if (maxBytes === undefined) return encodeFrames(part, packed);
      return encodeSignedFrames({ deviceId: device, part, key: keyOf(device) }, packed, hmacSha256, maxBytes);
    } catch (error) {
      if (error instanceof InputError) return error;
      throw error;
    }
  });
}
