import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';

const PROBE_GAP_MS = 5;

/** Sends one heavy request and reads its answer to the end, or for `forS` seconds. It parses nothing. */
function send({ as: { url, key }, method, path, body, type = 'application/json', status = 200, forS }) {
  const startMs = performance.now();
  const headers = { authorization: `Bearer ${key}`, 'content-type': type };
  return new Promise((resolve, reject) => {
    const options = { method: method ?? (body ? 'POST' : 'GET'), headers };
    const sent = request(url + path, options, (response) => {
      const hash = createHash('sha256');
      let last = '';
      const cut = forS && setTimeout(() => sent.destroy(), 1000 * forS);
      response.on('data', (chunk) => hash.update((last = chunk)));
      response.on('close', () => {
        clearTimeout(cut);
        const text = last.toString().slice(-300);
        const failed = response.statusCode !== status || text.includes('"state":"failed"');
        resolve({
          seconds: (performance.now() - startMs) / 1000,
          fault: failed ? `${path}: ${response.statusCode} ${text}` : undefined,
          digest: response.complete ? hash.digest('hex').slice(0, 6) : 'cut',
        });
      });
    });
    sent.on('error', reject).end(body);
  });
}

async function longestTurnMs({ child }) {
  child.kill('SIGUSR2');
  return Number(await once(child.stdout, 'data'));
}

/** Sends the requests at once, while `bystander` makes one small request after another. The last is timed. */
export async function measure(api, bystander, requests) {
  await longestTurnMs(api);
  // Sets the kernel's high-water mark back to what is resident.
  await writeFile(`/proc/${api.child.pid}/clear_refs`, '5');
  let isRunning = true;
  const heavy = Promise.all(requests.map(send)).finally(() => (isRunning = false));
  let heldMs = 0;
  const faults = [];
  async function probe() {
    while (isRunning) {
      const startMs = performance.now();
      await bystander.send('GET', '/v1/status').catch((error) => faults.push(error.message));
      heldMs = Math.max(heldMs, performance.now() - startMs);
      await sleep(PROBE_GAP_MS);
    }
  }
  const [answers] = await Promise.all([heavy, probe()]);
  return {
    faults: [...new Set(faults), ...answers.flatMap(({ fault }) => fault ?? [])],
    digest: answers.at(-1).digest,
    figures: {
      seconds: Number(answers.at(-1).seconds.toFixed(1)),
      heldMs: Math.round(heldMs),
      turnCpuMs: Math.round(await longestTurnMs(api)),
      peakMb: Math.round(await api.peakMb()),
    },
  };
}
