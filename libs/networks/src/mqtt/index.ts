// Trimtab's own JSON on SCOPE/DEVICE/telemetry, SCOPE/DEVICE/ack and SCOPE/DEVICE/update.
import { InputError } from '#calibration';
import { isName, NAME_RULE } from '#devices';
import type { Network } from '../network.js';

const DEFAULT_SCOPE = 'trimtab';
const MAX_ROWS = 10_000;
const TOPIC = /^(?<prefix>.+\/(?<level>[^/]*))\/(?<leaf>telemetry|ack)$/su;

/** A device's id as one level of a topic. Only what MQTT reserves or forbids is percent-encoded, and `%` itself. */
function levelOf(device: string): string {
  return device.replace(/[%/+#\p{Noncharacter_Code_Point}]/gu, encodeURIComponent);
}

/** No second spelling is taken, since a broker's access rules would not know it for the same device. */
function deviceOf(level: string): string {
  let device: string;
  try {
    device = decodeURIComponent(level);
  } catch {
    throw new InputError('topic', "must write a % in the device's id as %25");
  }
  if (!isName(device)) throw new InputError('topic', `has a device id that ${NAME_RULE}`);
  if (levelOf(device) !== level) {
    throw new InputError('topic', `must write this device's id as ${JSON.stringify(levelOf(device))}`);
  }
  return device;
}

function rowsOf(body: unknown, member: 'samples' | 'acks'): unknown[] {
  if (typeof body !== 'object' || body === null) {
    throw new InputError('message', `must be a JSON object, a list of them, or {"${member}":[...]}`);
  }
  const alone = Array.isArray(body) ? body : [body];
  const rows = member in body ? (body as Record<string, unknown>)[member] : alone;
  if (!Array.isArray(rows)) throw new InputError(member, 'must be a list');
  if (rows.length > MAX_ROWS) throw new InputError(member, `must hold at most ${MAX_ROWS} rows`);
  return rows;
}

export const trimtabTopics: Network = {
  carries: 'json',

  topics: (scope = DEFAULT_SCOPE) => [`${scope}/+/telemetry`, `${scope}/+/ack`],

  read({ topic = '', body }) {
    const { prefix, level, leaf } = TOPIC.exec(topic)?.groups ?? {};
    if (prefix === undefined || level === undefined) {
      throw new InputError('topic', 'must be SCOPE/DEVICE/telemetry or SCOPE/DEVICE/ack');
    }
    return {
      kind: 'rows',
      device: deviceOf(level),
      address: { topic: `${prefix}/update` },
      samples: leaf === 'telemetry' ? rowsOf(body, 'samples') : [],
      acks: leaf === 'ack' ? rowsOf(body, 'acks') : [],
    };
  },

  queueByBroker: (publish, _device, { topic }) => ({
    async push(downlinks, expiresAtMs) {
      if (topic === undefined) throw new Error('The device has not been heard on a topic');
      for (const { bytes } of downlinks) await publish(topic, Buffer.from(bytes).toString(), expiresAtMs);
    },
  }),
};
