import type { Network } from '../network.js';
import { partOf } from './address.js';
import { queueByApi } from './api.js';
import { downlinksJson } from './downlinks.js';
import { readEvent } from './events.js';

export const thingsStack: Network = {
  carries: 'frames',
  read: readEvent,
  topics: (application = '+') =>
    ['up', 'join', 'down/sent', 'down/failed'].map((type) => `v3/${application}/devices/+/${type}`),
  queueByBroker: (publish, _device, address) => ({
    async push(downlinks, expiresAtMs) {
      const topic = `v3/${partOf(address, 'topicApplication')}/devices/${partOf(address, 'deviceId')}/down/push`;
      await publish(topic, downlinksJson(downlinks), expiresAtMs);
    },
  }),
  queueByApi,
};
