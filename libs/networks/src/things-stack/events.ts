// The Things Stack v3's events: `ApplicationUp` of `api/ttn/lorawan/v3/messages.proto`, in JSON.
import { InputError } from '#calibration';
import { parseInput } from '#devices';
import { z } from 'zod';
import { euiSchema, hint, quoted } from '../lorawan/members.js';
import type { Message, NetworkEvent } from '../network.js';
import { addressOf } from './address.js';
import { readUplink } from './uplink.js';

const DEVICE_TOPIC = /^v3\/([^/]+)\/devices\/([^/]+)\//;
const NO_EUI = /^(0{16})?$/;

const DOWNLINK_NEWS = [
  ['downlink_queued', false, 'A downlink has been queued'],
  ['downlink_sent', false, 'A downlink has been sent'],
  ['downlink_ack', false, "The device's radio confirmed a downlink"],
  ['downlink_nack', false, "The device's radio did not confirm a downlink, which the server may send again"],
  ['downlink_queue_invalidated', true, "The device's queue has been invalidated"],
] as const;

const eventSchema = z.looseObject({
  end_device_ids: z.object({
    device_id: hint(z.string()),
    application_ids: hint(z.object({ application_id: z.string() })),
    dev_eui: z.string().nullish(),
  }),
});

const failureSchema = z.object({
  error: z.object({
    name: hint(z.string()),
    message_format: hint(z.string()),
    attributes: hint(z.record(z.string(), z.unknown())),
  }),
});

export function readEvent({ body, topic }: Message): NetworkEvent {
  const event = parseInput(eventSchema, body);
  const ids = event.end_device_ids;
  if (NO_EUI.test(ids.dev_eui ?? '')) {
    const name = quoted(ids.device_id ?? '', 40);
    return { kind: 'other', detail: `The end device "${name}" has no DevEUI, which would be its id` };
  }
  const device = parseInput(euiSchema, ids.dev_eui, 'end_device_ids.dev_eui');
  if (event.simulated === true) return { kind: 'other', device, detail: 'The event is simulated' };

  const [, topicApplication, topicDevice] = DEVICE_TOPIC.exec(topic ?? '') ?? [];
  const deviceId = ids.device_id ?? topicDevice;
  if (topicDevice !== undefined && topicDevice !== deviceId) {
    throw new InputError('end_device_ids.device_id', 'is not the device that the topic names');
  }
  if (event.uplink_message != null) {
    const applicationId = ids.application_ids?.application_id ?? topicApplication?.split('@')[0];
    return readUplink(event, device, addressOf({ applicationId, deviceId, topicApplication }));
  }
  if (event.join_accept != null) return { kind: 'join', device };
  if (event.downlink_failed != null) {
    return { kind: 'downlink', device, isLost: true, detail: describeFailure(event.downlink_failed) };
  }
  const news = DOWNLINK_NEWS.find(([member]) => event[member] != null);
  if (news) return { kind: 'downlink', device, isLost: news[1], detail: news[2] };
  return { kind: 'other', device, detail: 'The event is no uplink message, so it holds no reading' };
}

function describeFailure(failure: unknown): string {
  const error = failureSchema.safeParse(failure).data?.error;
  const cause = error?.message_format?.replace(/\{(\w+)\}/g, (placeholder, name: string) => {
    const value = error.attributes?.[name];
    return typeof value === 'string' || typeof value === 'number' ? quoted(String(value), 40) : placeholder;
  });
  return `A downlink failed: ${quoted(cause ?? error?.name ?? 'no cause is given')}`;
}
