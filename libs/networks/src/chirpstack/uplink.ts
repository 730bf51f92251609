import { parseInput } from '#devices';
import { z } from 'zod';
import { airtimeMs, codedBitsOf, modulationOf, type Modulation } from '../lorawan/airtime.js';
import {
  bytesSchema,
  counterSchema,
  decodedSchema,
  gatewaysSchema,
  hint,
  portSchema,
  wholeOrZero,
} from '../lorawan/members.js';
import {
  chooseTime,
  durationMs,
  earliest,
  GPS_EPOCH_MS,
  parseStampMs,
  stampMs,
  usable,
} from '../lorawan/stamps.js';
import type { Address, NetworkEvent, Uplink } from '../network.js';

const gatewaySchema = z.object({
  nsTime: hint(z.string()),
  timeSinceGpsEpoch: hint(z.string()),
  metadata: hint(z.object({ region_common_name: hint(z.string()) })),
});

const modulationSchema = z.object({
  lora: hint(z.object({ bandwidth: z.number(), spreadingFactor: z.int(), codeRate: hint(z.string()) })),
  fsk: hint(z.object({ datarate: z.number() })),
});

const uplinkSchema = z.object({
  time: z.unknown().optional(),
  fPort: portSchema,
  fCnt: counterSchema,
  data: bytesSchema,
  object: decodedSchema,
  rxInfo: gatewaysSchema(gatewaySchema),
  txInfo: hint(z.object({ modulation: modulationSchema })),
  dr: hint(wholeOrZero(15)),
  regionConfigId: hint(z.string()),
  joinServerContext: hint(z.object({ sessionKeyId: hint(z.string()), appSKey: hint(z.object({})) })),
});
type UplinkEvent = z.infer<typeof uplinkSchema>;

export function readUplink(body: unknown, device: string, address: Address): NetworkEvent {
  const event = parseInput(uplinkSchema, body);
  if (event.joinServerContext?.appSKey || event.joinServerContext?.sessionKeyId) {
    return { kind: 'other', device, detail: "The payload is encrypted: ChirpStack lacks the session's key" };
  }
  return {
    kind: 'uplink',
    device,
    address,
    ...timesOf(event),
    airtimeMs: airtimeMs(modulationIn(event), event.fPort, event.data.length),
    port: event.fPort,
    counter: event.fCnt,
    bytes: event.data,
    decoded: event.object,
  };
}

function timesOf({ time, rxInfo }: UplinkEvent): Pick<Uplink, 'atMs' | 'timeSource' | 'serverSync'> {
  const gpsMs = rxInfo
    .map(({ timeSinceGpsEpoch }) => durationMs(timeSinceGpsEpoch))
    .filter((sinceMs) => sinceMs !== undefined)
    .map((sinceMs) => GPS_EPOCH_MS + sinceMs);
  const arrivalsMs = usable(rxInfo.map(({ nsTime }) => stampMs(nsTime)));
  // `time` may be a gateway's clock, and does not say so. It is the last resort.
  const hasArrival = arrivalsMs.length > 0;
  const arrivalMs = hasArrival ? earliest(arrivalsMs) : parseStampMs(time, 'time');
  const chosen = chooseTime(arrivalMs, gpsMs);
  return {
    atMs: chosen.atMs,
    timeSource: hasArrival ? chosen.timeSource : 'unchecked',
    // `applayer/clocksync.rs` takes the first GPS stamp unchecked, or else finds its time as `time` was found.
    serverSync: { atMs: gpsMs[0] ?? stampMs(time) ?? arrivalMs, leastS: 1 },
  };
}

function modulationIn({ txInfo, dr = 0, regionConfigId, rxInfo }: UplinkEvent): Modulation | undefined {
  const { lora, fsk } = txInfo?.modulation ?? {};
  if (lora) {
    const { spreadingFactor, bandwidth, codeRate } = lora;
    return { spreadingFactor, bandwidthHz: bandwidth, codedBits: codedBitsOf(codeRate) };
  }
  if (fsk) return { bitsPerS: fsk.datarate };
  return modulationOf(regionConfigId, dr) ?? modulationOf(rxInfo[0]?.metadata?.region_common_name, dr);
}
