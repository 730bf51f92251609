import { ApiClient, createFleet, Gateway } from '#simulator';
import { setTimeout as sleep } from 'node:timers/promises';
import { Random } from '../../libs/simulator/src/random.js';
import { Client, eventually } from '../support/client.js';
import { query } from '../support/postgres.js';
import { hasRedis } from '../support/redis.js';
import { startService } from '../support/service.js';
import { startStack } from './crash-stack.js';

const KILLS = process.env.FAULTS === 'full' ? 50 : 4;
const SEED = Number(process.env.FAULTS_SEED ?? 1);
const FLEETS = ['north', 'south', 'east'];
const [LEAST_DAYS, MOST_DAYS] = [20, 3000];
const LIVE_IDS = Array.from({ length: 16 }, (_, i) => i.toString(16).padStart(16, '0'));
const LIVE_PAUSE_MS = 200;
const TIMEOUT_MS = 120_000 + KILLS * 20_000;

/** A gateway's client that takes turns among the APIs, repeats what got no answer, and notes what got a 2xx. */
class StubbornClient extends ApiClient {
  samples = [];
  acks = [];
  successes = 0;
  repeats = 0;
  faults = [];

  constructor(urls, key) {
    super(urls[0], key);
    this.clients = urls.map((url) => new Client(url, key));
  }

  async request(method, path, body) {
    const answer = await eventually(async () => {
      const client = this.clients[(this.successes + this.repeats) % this.clients.length];
      const response = await client.send(method, path, body).catch(() => undefined);
      if (response?.status < 300) return response;
      if (response && response.status !== 503) this.faults.push({ method, path, ...response.body });
      this.repeats++;
    });
    this.successes++;
    this.samples.push(...(body?.samples ?? []));
    this.acks.push(...(body?.acks ?? []));
    if (path.startsWith('/v1/ota/updates')) {
      const devices = answer.body.items.map((update) => update.device);
      if (new Set(devices).size < devices.length) this.faults.push({ twoDueUpdates: devices });
    }
    return answer.body;
  }
}

/** Runs each fleet day by day, all at once, for as long as `goOn` says. */
function runFleets(client, goOn) {
  return Promise.all(
    FLEETS.map(async (name, index) => {
      const meters = createFleet({
        name,
        seed: SEED + 1000 * index,
        meters: 6,
        start: '2010-03-01T00:00:00Z',
        link: { contactEveryDays: 1 },
        // Without configVersion nothing stands in for a lost ack.
        firmware: { sendsConfigVersion: false },
      });
      const gateway = new Gateway(client, meters);
      await gateway.install();
      let days = 0;
      for (; goOn(index, days); days++) await gateway.run(1);
      return { meters, days };
    }),
  );
}

/** Sends a sample of each device at once, each in its own request or event, so that they are committed in groups. */
async function runLiveTraffic(client, goOn) {
  await client.request('PUT', '/v1/profiles/live', { rtc: { part: 'mcp79410' } });
  await client.request('POST', '/v1/devices', { devices: LIVE_IDS.map((id) => ({ id, profile: 'live' })) });
  const settings = { type: 'chirpstack', fields: { tempC: 'temperature' } };
  const { id } = await client.request('POST', '/v1/integrations', settings);
  async function send(device, at, fCnt) {
    const tempC = 20 + (fCnt % 7);
    if (LIVE_IDS.indexOf(device) % 2)
      return client.request('POST', '/v1/telemetry', { samples: [{ device, at, tempC }] });
    const event = {
      deviceInfo: { devEui: device },
      fCnt,
      fPort: 1,
      object: { temperature: tempC },
      rxInfo: [{ nsTime: at }],
    };
    await client.request('POST', `/v1/integrations/${id}/events?event=up`, event);
    client.samples.push({ device, at, tempC });
  }
  for (let round = 0; goOn(); round++) {
    const at = new Date(Date.UTC(2020, 0, 1, round)).toISOString();
    await Promise.all(LIVE_IDS.map((device) => send(device, at, round)));
    await sleep(LIVE_PAUSE_MS);
  }
}

async function expectStoredOnce(admin, client, id, least) {
  const brief = ({ at, tempC, offsetMs }) => `${Date.parse(at)} ${tempC} ${offsetMs}`;
  const sent = client.samples.filter((sample) => sample.device === id).map(brief);
  const stored = (await admin.all(`/v1/devices/${id}/samples?limit=1000`)).map(brief);
  expect(sent.length).toBeGreaterThanOrEqual(least);
  expect(stored).toEqual(sent);
}

async function killAtRandom({ apis, workers, postgres, redis }, client) {
  const random = new Random(`kills ${SEED}`);
  const pick = (items) => items.splice(Math.floor(random.between(0, items.length)), 1)[0];
  let kinds = [];
  for (let kill = 0; kill < KILLS; kill++) {
    // Each kind has its turn, in a random order.
    if (kinds.length === 0) kinds = [apis, workers, [postgres], ...(redis ? [[redis]] : [])];
    const victim = pick([...pick(kinds)]);
    const stored = client.samples.length;
    await eventually(() => client.samples.length > stored);
    await sleep(random.between(0, 200));
    await victim.kill();
    await sleep(random.between(0, 300));
    await victim.start();
  }
}

async function curvesOf(admin, ids) {
  const calibrations = await Promise.all(ids.map((id) => admin.get(`/v1/devices/${id}/calibration`)));
  return calibrations.map(({ rtc }) => rtc.curve);
}

for (const queue of ['postgres', 'redis']) {
  const title = `${KILLS} SIGKILLs among two APIs, two workers and their servers, with the queue on ${queue}`;
  (queue === 'postgres' || hasRedis ? describe : describe.skip)(title, () => {
    let stack, admin, client, fleets, ids, liveAdmin, live;

    beforeAll(async () => {
      stack = await startStack(queue, 2);
      admin = await stack.tenant();
      liveAdmin = await stack.tenant();
      const urls = stack.apis.map((api) => api.url);
      [client, live] = [admin, liveAdmin].map(({ key }) => new StubbornClient(urls, key));
      let killing = true;
      const killer = killAtRandom(stack, client).finally(() => (killing = false));
      const load = runFleets(client, (_, days) => days < LEAST_DAYS || (killing && days < MOST_DAYS));
      [fleets] = await Promise.all([load, killer, runLiveTraffic(live, () => killing)]);
      ids = fleets.flatMap(({ meters }) => meters.map((meter) => meter.id));
    }, TIMEOUT_MS);
    afterAll(() => stack?.stop());

    test('requests were cut off, and none was answered wrongly or with two due updates', () => {
      expect(client.repeats).toBeGreaterThan(0);
      expect([...client.faults, ...live.faults]).toEqual([]);
    });

    test('every sample that got a 2xx is stored once', async () => {
      for (const id of ids) await expectStoredOnce(admin, client, id, LEAST_DAYS * 24);
    });

    test('so is every sample that came alone, and the workers have seen the last', async () => {
      expect(live.repeats).toBeGreaterThan(0);
      await liveAdmin.settle();
      for (const id of LIVE_IDS) {
        await expectStoredOnce(liveAdmin, live, id, KILLS / 2);
        const { newestSampleAt } = await liveAdmin.get(`/v1/devices/${id}`);
        expect(newestSampleAt).toBe(live.samples.at(-1).at);
      }
    });

    test('every ack that got a 2xx is stored once, and no other update counts as applied', async () => {
      const applied = (await admin.all('/v1/updates?limit=1000')).filter((update) => update.appliedAt);
      const stored = applied.map(({ id, appliedAt }) => `${id} ${Date.parse(appliedAt)}`);
      const sent = client.acks.map(({ update, at }) => `${update} ${Date.parse(at)}`);
      expect(sent.length).toBeGreaterThanOrEqual(ids.length);
      expect(stored.sort()).toEqual(sent.sort());
    });

    test('the workers caught up unaided, and set no device aside', async () => {
      expect(await admin.get('/v1/status')).toEqual({ pendingDevices: 0 });
      const setAside = "SELECT message FROM alerts WHERE type = 'refit-failed'";
      expect(await query(stack.postgres.url, setAside)).toEqual([]);
    });

    test(
      "curves equal an undisturbed run's within 0.1 ppm at the temperatures seen",
      async () => {
        const calm = await startService();
        try {
          const calmAdmin = await calm.tenant();
          await runFleets(new ApiClient(calm.url, calmAdmin.key), (index, days) => days < fleets[index].days);
          const [curves, calmCurves] = await Promise.all([curvesOf(admin, ids), curvesOf(calmAdmin, ids)]);
          const gapsPpm = ids.flatMap((id, device) => {
            const seenC = client.samples.flatMap((sample) => (sample.device === id && sample.tempC) || []);
            const [leastC, mostC] = [Math.min(...seenC), Math.max(...seenC)];
            return curves[device].flatMap(({ tempC, errorPpm }, point) =>
              tempC < leastC || tempC > mostC ? [] : Math.abs(errorPpm - calmCurves[device][point].errorPpm),
            );
          });
          const worstGapPpm = Math.max(...gapsPpm);
          if (process.env.SHOW_FIGURES) {
            const { samples, acks, repeats } = client;
            console.table({ [queue]: { samples: samples.length, acks: acks.length, repeats, worstGapPpm } });
          }
          expect(gapsPpm.length).toBeGreaterThan(ids.length);
          expect(worstGapPpm).toBeLessThanOrEqual(0.1);
        } finally {
          await calm.stop();
        }
      },
      TIMEOUT_MS,
    );

    test('no process died by itself, and each ends cleanly', async () => {
      await Promise.all(stack.sides.map((side) => side.expectCleanStop()));
    });
  });
}
