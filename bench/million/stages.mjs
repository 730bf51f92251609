// What the fleet goes through. Each stage gives how many things it did.
import { setTimeout as sleep } from 'node:timers/promises';
import { whole } from '../speed/figures.mjs';
import { overConnections, range } from '../speed/load.mjs';
import { print } from './figures.mjs';
import { dayOf, HOURS, registrationOf, runsOf, timeOf } from './fleet.mjs';

const CONNECTIONS = 2;
const TRIES = 4;
const STALL_MS = 180_000;
const PROGRESS_MS = 60_000;
/** Once more than half of a wave has applied its updates, every waiting device is refitted again. */
const ACKED_SHARE = 0.4;
const SMALL_BATCH = 20;

/** All of these requests may safely be sent twice. */
async function send(client, ...request) {
  for (let tries = 1; ; tries++) {
    try {
      return await client.send(...request);
    } catch (error) {
      if (tries === TRIES) throw error;
      print('trying again after', error.message);
      await sleep(1000 * tries);
    }
  }
}

export async function register(client, from, to) {
  await overConnections(CONNECTIONS, runsOf(from, to, 5000), (run) =>
    send(client, 'POST', '/v1/devices', { devices: run.map(registrationOf) }),
  );
  return to - from;
}

export async function uploadDay(client, from, to) {
  await overConnections(CONNECTIONS, runsOf(from, to, 100), (run) =>
    send(client, 'POST', '/v1/telemetry', { samples: run.flatMap(dayOf) }),
  );
  return (to - from) * HOURS;
}

/** Waits until nothing is pending. Counting a backlog is work too, so a large one is asked for seldom. */
export async function settle(client, leastPauseMs = 100) {
  let [last, movedAtMs, toldAtMs] = [undefined, Date.now(), Date.now()];
  for (;;) {
    const { pendingDevices } = await send(client, 'GET', '/v1/status');
    if (pendingDevices === 0) return;
    if (pendingDevices !== last) [last, movedAtMs] = [pendingDevices, Date.now()];
    if (Date.now() - movedAtMs > STALL_MS) throw new Error(`${whole(pendingDevices)} devices stay pending`);
    if (Date.now() - toldAtMs > PROGRESS_MS) {
      toldAtMs = Date.now();
      print('still pending', whole(pendingDevices));
    }
    await sleep(Math.min(20_000, leastPauseMs + pendingDevices / 20));
  }
}

/** Pulls all that is due, and adds to `pulled` the ids of the updates that it has not seen before. */
export async function pullAll(client, seen, pulled) {
  let count = 0;
  let cursor;
  do {
    const page = await send(client, 'GET', `/v1/ota/updates?limit=1000${cursor ? `&cursor=${cursor}` : ''}`);
    for (const { id } of page.items) if (!seen.has(id) && seen.add(id)) pulled.push(id);
    count += page.items.length;
    cursor = page.next;
  } while (cursor);
  if (count === 0) throw new Error('no update is due');
  return count;
}

export async function acknowledge(client, pulled, share = ACKED_SHARE) {
  const count = Math.floor(share * pulled.length);
  await overConnections(CONNECTIONS, runsOf(0, count, 1000), (run) =>
    send(client, 'POST', '/v1/ota/acks', {
      acks: run.map((i) => ({ update: pulled[i], status: 'applied', at: timeOf(HOURS) })),
    }),
  );
  return count;
}

/** Opens wave after wave, until the rollout reaches every device. */
export async function widenToAll(client) {
  while ((await client.send('GET', '/v1/rollouts/meter')).staging)
    await client.send('POST', '/v1/rollouts/meter/widen', {});
}

/** Gives a function that reads a few meters' clocks again, ten seconds on, and waits for their refit. */
export function smallBatches(client) {
  const latest = range(50, 50 + SMALL_BATCH).map((n) => dayOf(n).at(-1));
  let laterS = 0;
  return async () => {
    laterS += 10;
    const at = timeOf(HOURS - 1 + laterS / 3600);
    await client.send('POST', '/v1/telemetry', { samples: latest.map((sample) => ({ ...sample, at })) });
    await settle(client, 2);
  };
}
