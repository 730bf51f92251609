// ChirpStack v4's events: `api/proto/integration/integration.proto`, in JSON.
import { InputError } from '#calibration';
import { parseInput } from '#devices';
import { z } from 'zod';
import { euiSchema, hint, quoted } from '../lorawan/members.js';
import type { Address, Message, NetworkEvent } from '../network.js';
import { readUplink } from './uplink.js';

/** ChirpStack's are UUIDs. Nothing that passes here has a meaning in a topic. */
export const APPLICATION_ID = /^[\w-]{1,64}$/;
const EVENT_TOPIC = /^application\/([^/]+)\/device\/([^/]+)\/event\/([^/]+)$/;

/** The members that tell an event's type, tried in this order. */
const TELLTALES = {
  integration: ['integrationName'],
  up: ['fPort', 'fCnt', 'data', 'object', 'rxInfo'],
  txack: ['downlinkId', 'gatewayId'],
  ack: ['acknowledged', 'queueItemId'],
  log: ['code', 'level', 'description'],
  join: ['devAddr'],
};
const USED_TYPES = ['up', 'join', 'txack', 'ack', 'log'];

/** The codes of a `log` event that is about a queued downlink, and whether that downlink has been dropped. */
const DOWNLINK_LOGS = new Map([
  ['EXPIRED', true],
  ['DOWNLINK_PAYLOAD_SIZE', true],
  ['F_CNT_DOWN', true],
  ['DOWNLINK_GATEWAY', false],
]);

const eventSchema = z.looseObject({});
const deviceInfoSchema = z.object({ devEui: euiSchema, applicationId: hint(z.string()) });
const logSchema = z.object({ code: hint(z.string()), description: hint(z.string()) });

export function readEvent({ body, event, topic }: Message): NetworkEvent {
  const members = parseInput(eventSchema, body);
  const [, topicApplication, topicEui, topicType] = EVENT_TOPIC.exec(topic ?? '') ?? [];
  const type = event || (topicType ?? inferType(members));
  if (type !== undefined && !USED_TYPES.includes(type)) {
    const device = deviceInfoSchema.safeParse(members.deviceInfo).data?.devEui;
    return { kind: 'other', device, detail: `An event of type "${quoted(type, 40)}" holds no reading` };
  }

  const { devEui: device, applicationId } = parseInput(deviceInfoSchema, members.deviceInfo, 'deviceInfo');
  if (topicEui !== undefined && topicEui.toLowerCase() !== device) {
    throw new InputError('deviceInfo.devEui', 'is not the device that the topic names');
  }
  switch (type) {
    case 'up':
      return readUplink(members, device, addressOf(topicApplication ?? applicationId));
    case 'join':
      return { kind: 'join', device };
    case 'txack':
      return { kind: 'downlink', device, isLost: false, detail: 'A gateway has taken a downlink' };
    case 'ack': {
      const isLost = members.acknowledged !== true;
      const detail = `The device's radio ${isLost ? 'did not confirm' : 'confirmed'} a downlink`;
      return { kind: 'downlink', device, isLost, detail };
    }
    case 'log':
      return readLog(members, device);
    default:
      return { kind: 'other', device, detail: 'Neither `?event=` nor the body tells what this event is' };
  }
}

function inferType(members: Record<string, unknown>): string | undefined {
  return Object.entries(TELLTALES).find(([, names]) => names.some((name) => members[name] != null))?.[0];
}

function addressOf(applicationId: string | undefined): Address {
  return applicationId !== undefined && APPLICATION_ID.test(applicationId) ? { applicationId } : {};
}

function readLog(members: unknown, device: string): NetworkEvent {
  const { code = 'UNKNOWN', description } = parseInput(logSchema, members);
  const detail = `ChirpStack logged ${quoted(code, 40)}${description ? `: ${quoted(description)}` : ''}`;
  const isLost = DOWNLINK_LOGS.get(code);
  return isLost === undefined
    ? { kind: 'other', device, detail }
    : { kind: 'downlink', device, isLost, detail };
}
