import { randomUUID } from 'node:crypto';
import type { Network } from '../network.js';
import { APPLICATION_ID, readEvent } from './events.js';

const grpc = () => import('./api.js');

export const chirpstack: Network = {
  carries: 'frames',
  read: readEvent,
  topics: (application = '+') => [`application/${application}/device/+/event/+`],
  queueByBroker: (publish, device, { applicationId = '' }) => ({
    async push(downlinks, expiresAtMs) {
      if (!APPLICATION_ID.test(applicationId)) {
        throw new Error("The device's last event named no valid application");
      }
      for (const { port, bytes } of downlinks) {
        const command = {
          id: randomUUID(),
          devEui: device,
          confirmed: false,
          fPort: port,
          data: Buffer.from(bytes).toString('base64'),
          expiresAt: new Date(expiresAtMs).toISOString(),
        };
        const topic = `application/${applicationId}/device/${device}/command/down`;
        await publish(topic, JSON.stringify(command), expiresAtMs);
      }
    },
  }),
  queueByApi: (api, guard, device) => ({
    push: async (downlinks, expiresAtMs) => (await grpc()).push(api, guard, device, downlinks, expiresAtMs),
    list: async () => (await grpc()).list(api, guard, device),
    clear: async () => (await grpc()).clear(api, guard, device),
  }),
};
