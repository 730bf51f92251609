// One tenant of a running service, connected to a stand-in network server by webhook and by API.
import { createFleet } from '#simulator';
import { eventually } from '../client.js';
import { ChirpStack } from './chirpstack.js';
import { webhookTo } from './network-server.js';
import { ThingsStack } from './things-stack.js';

const STAND_INS = { chirpstack: ChirpStack, 'things-stack': ThingsStack };

export const euiOf = (number) => `70b3d57ed0${String(number).padStart(6, '0')}`;

/** Indoor meters whose crystals are all `peakPpm` fast. */
export function indoorMeters(peakPpm, overrides = {}) {
  return createFleet(
    { meters: 1, crystal: { peakPpm, peakSpreadPpm: 0 }, site: { indoorPct: 100 } },
    overrides,
  );
}

/** `profile` and `settings` are those of the API, and `network` the stand-in's options. */
export async function startRig(service, type, { profile, settings = {}, network = {} }) {
  const admin = await service.tenant();
  const server = await new STAND_INS[type](network).listen();
  await admin.put('/v1/profiles/meter', { policy: { canaryPct: 0 }, ...profile });
  const api = { url: server.url, key: server.key };
  const { id, key } = await admin.post('/v1/integrations', {
    type,
    profile: 'meter',
    autoRegister: true,
    api,
    ...settings,
  });
  const path = `/v1/integrations/${id}`;
  server.options.deliver = webhookTo(`${service.url}${path}/events`, key, {
    namesEvent: type === 'chirpstack',
  });
  /** Oldest first. */
  const updates = async ({ devEui }) => (await admin.all(`/v1/updates?device=${devEui}`)).reverse();

  return {
    admin,
    server,
    path,
    /** `count` times: lets `days` pass, and has each device transmit once. */
    async hear(devices, days, count = 1) {
      for (let round = 0; round < count; round++) {
        for (const device of devices) {
          device.meter.runDays(days, { logging: false });
          await server.hear(device);
        }
      }
    },
    /** Waits for the refits, and for the downlinks. */
    async settle() {
      await admin.settle();
      await eventually(async () => (await admin.get(path)).waitingDevices === 0);
    },
    device: ({ devEui }) => admin.get(`/v1/devices/${devEui}`),
    updates,
    states: async (device) => (await updates(device)).map(({ state }) => state),
    details: async (outcome) =>
      (await admin.all(`${path}/events?outcome=${outcome}`)).map(({ detail }) => detail),
  };
}
