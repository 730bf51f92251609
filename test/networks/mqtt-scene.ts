import { createFleet, dated } from '#simulator';
import { setTimeout as sleep } from 'node:timers/promises';
import { eventually } from '../support/client.js';
import { day } from '../support/fleet.js';
import { query } from '../support/postgres.js';

const INCOMING = ['stored', 'duplicate', 'ignored', 'partial', 'dropped'];
const RTC = { part: 'mcp79410', mode: 'fixed', maxShiftMs: 60_000 };

/** As `eventually`, but it leaves the service time for its work while several tests wait at once. */
export const until = (probe) => eventually(async () => (await probe()) || sleep(85));

export const upTo = (count) => Array.from({ length: count }, (_, index) => index);

/** An MQTT integration whose devices join the profile `meter`. */
export async function addIntegration(admin, broker) {
  await admin.put('/v1/profiles/meter', { rtc: RTC, policy: { canaryPct: 0 } });
  const { id } = await admin.post('/v1/integrations', {
    type: 'mqtt',
    profile: 'meter',
    autoRegister: true,
    broker,
  });
  const path = `/v1/integrations/${id}`;
  const read = () => admin.get(path);
  const countOf = ({ counters }) => INCOMING.reduce((sum, outcome) => sum + counters[outcome], 0);
  return {
    id,
    path,
    read,
    change: (broker) => admin.succeed('PATCH', path, { broker }),
    details: async (outcome) =>
      (await admin.all(`${path}/events?outcome=${outcome}`)).map((event) => event.detail).reverse(),
    /** Waits until all connections are in this state, and gives them. */
    reaches: (state) =>
      until(async () => {
        const { connections } = await read();
        return connections.every((connection) => connection.state === state) && connections;
      }),
    /** Waits until so many messages have been taken in all, and every downlink that follows from them is out. */
    async hasTaken(messages) {
      await until(async () => countOf(await read()) >= messages);
      await admin.settle();
      await until(async () => (await read()).waitingDevices === 0);
    },
  };
}

/** A sample that differs from that of any other `index`. */
export const numbered = (index) => ({ at: day(index / 24), tempC: 20, offsetMs: index });

export async function numbersOf(admin, device) {
  const { status } = await admin.send('GET', `/v1/devices/${device}`);
  const samples = status === 200 ? await admin.all(`/v1/devices/${device}/samples?limit=1000`) : [];
  return samples.map((sample) => sample.offsetMs);
}

export async function holdersOf(service, { id }) {
  const sql = 'SELECT holder FROM broker_slots WHERE integration_id = $1 ORDER BY slot';
  return (await query(service.config.databaseUrl, sql, [id])).map((row) => row.holder);
}

/** Meters that gain about 5 s a day. They send no `configVersion`, so nothing stands in for an ack. */
export function fastMeters(meters) {
  return createFleet({
    name: 'meter',
    meters,
    rtc: RTC,
    crystal: { peakPpm: 60, peakSpreadPpm: 2 },
    site: { indoorPct: 100 },
    telemetry: { tempEveryMinutes: 360, offsetEveryHours: 6 },
    firmware: { sendsConfigVersion: false },
  });
}

/** Simulated meters on Trimtab's own topics. */
export class TopicMeters {
  sent = 0;
  /** The updates that the meters have applied. */
  readonly applied = [];

  constructor(
    readonly meters,
    private readonly scope = 'trimtab',
  ) {}

  async connect(broker) {
    this.client = await broker.client();
    await this.client.subscribeAsync(`${this.scope}/+/update`, { qos: 1 });
  }

  async report(days) {
    for (const meter of this.meters) {
      meter.runDays(days);
      const rows = meter.upload().map((sample) => ({ ...dated(sample), device: undefined }));
      await this.send(meter, 'telemetry', rows);
    }
  }

  /** Applies and acks what the broker has passed on so far. */
  async answer() {
    await this.client.unsubscribeAsync('nothing');
    for (const { topic, body: update } of this.client.heard.splice(0)) {
      const meter = this.meters.find(({ id }) => topic === `${this.scope}/${id}/update`);
      const before = meter.updatesApplied;
      const ack = meter.deliver(update);
      if (meter.updatesApplied > before) this.applied.push(update);
      if (ack) await this.send(meter, 'ack', dated(ack));
    }
  }

  private async send(meter, leaf, body) {
    await this.client.send(`${this.scope}/${meter.id}/${leaf}`, body);
    this.sent++;
  }
}

export async function isVerified(admin, devices) {
  const updates = await admin.all('/v1/updates?limit=1000');
  return devices.every((id) =>
    updates.some(({ device, verdict }) => device === id && verdict === 'verified'),
  );
}
