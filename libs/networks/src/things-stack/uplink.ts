import { parseInput } from '#devices';
import { z } from 'zod';
import {
  airtimeMs,
  codedBitsOf,
  LONGEST_AIRTIME_MS,
  modulationOf,
  type Modulation,
} from '../lorawan/airtime.js';
import {
  bytesSchema,
  counterSchema,
  decodedSchema,
  gatewaysSchema,
  hint,
  portSchema,
} from '../lorawan/members.js';
import { chooseTime, durationMs, earliest, parseStampMs, stampMs, usable } from '../lorawan/stamps.js';
import type { Address, NetworkEvent, Uplink } from '../network.js';

/**
 * How far a gateway's `received_at` can truly precede the network server's: half the round trip of a slow
 * backhaul, which the gateway server takes off, and the way through Packet Broker.
 */
const LONGEST_LEAD_MS = 2000;
/** The default of the `alcsync-v1` package. */
const SYNC_THRESHOLD_S = 4;

const settingsSchema = z.object({
  data_rate: hint(
    z.object({
      lora: hint(
        z.object({ bandwidth: z.number(), spreading_factor: z.int(), coding_rate: hint(z.string()) }),
      ),
      fsk: hint(z.object({ bit_rate: z.number() })),
    }),
  ),
  // Earlier releases have these two.
  coding_rate: hint(z.string()),
  data_rate_index: hint(z.int()),
});

const messageSchema = z.object({
  f_port: portSchema,
  f_cnt: counterSchema,
  frm_payload: bytesSchema,
  decoded_payload: decodedSchema,
  received_at: z.unknown().optional(),
  rx_metadata: gatewaysSchema(z.object({ gps_time: hint(z.string()), received_at: hint(z.string()) })),
  consumed_airtime: hint(z.string()),
  settings: hint(settingsSchema),
  version_ids: hint(z.object({ band_id: z.string() })),
  app_s_key: hint(z.object({})),
});
type UplinkMessage = z.infer<typeof messageSchema>;

export function readUplink(event: Record<string, unknown>, device: string, address: Address): NetworkEvent {
  const message = parseInput(messageSchema, event.uplink_message, 'uplink_message');
  if (message.app_s_key) {
    return {
      kind: 'other',
      device,
      detail: 'The payload is encrypted: the server is set to skip decryption',
    };
  }
  const consumedMs = durationMs(message.consumed_airtime) ?? 0;
  return {
    kind: 'uplink',
    device,
    address,
    ...timesOf(message, event.received_at),
    airtimeMs:
      consumedMs > 0 && consumedMs <= LONGEST_AIRTIME_MS
        ? consumedMs
        : airtimeMs(modulationIn(message), message.f_port, message.frm_payload.length),
    port: message.f_port,
    counter: message.f_cnt,
    bytes: message.frm_payload,
    decoded: message.decoded_payload,
  };
}

function timesOf(
  { received_at, rx_metadata }: UplinkMessage,
  outerStamp: unknown,
): Pick<Uplink, 'atMs' | 'timeSource' | 'serverSync'> {
  const serverMs =
    usable([stampMs(received_at)])[0] ??
    (outerStamp == null && received_at != null
      ? parseStampMs(received_at, 'uplink_message.received_at')
      : parseStampMs(outerStamp, 'received_at'));
  const gpsMs = rx_metadata.map((gateway) => stampMs(gateway.gps_time));
  const gatewaysMs = rx_metadata.map((gateway) => stampMs(gateway.received_at));
  const agreeingMs = usable(gatewaysMs).filter((atMs) => atMs >= serverMs - LONGEST_LEAD_MS);
  return {
    ...chooseTime(earliest([serverMs, ...agreeingMs]), gpsMs),
    // `GetAdjustedReceivedAt` takes the first stamp of these that is present, unchecked.
    serverSync: {
      atMs: [...gpsMs, ...gatewaysMs].find((atMs) => atMs !== undefined) ?? serverMs,
      leastS: SYNC_THRESHOLD_S,
    },
  };
}

function modulationIn({ settings, version_ids }: UplinkMessage): Modulation | undefined {
  const { lora, fsk } = settings?.data_rate ?? {};
  if (lora) {
    const codedBits = codedBitsOf(lora.coding_rate ?? settings?.coding_rate);
    return { spreadingFactor: lora.spreading_factor, bandwidthHz: lora.bandwidth, codedBits };
  }
  return fsk ? { bitsPerS: fsk.bit_rate } : modulationOf(version_ids?.band_id, settings?.data_rate_index);
}
