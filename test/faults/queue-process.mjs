// The queue and worker classes alone in a process, so that a fault meets only their connections.
// It adds a job every 200 ms, and prints when each job that it has done was added.
import { setTimeout as sleep } from 'node:timers/promises';
import { createLog } from '../../dist/libs/fleet/src/common/log.js';
import { prepareQueues } from '../../dist/libs/fleet/src/queues/backend.js';
import { PatientQueue, PatientWorker } from '../../dist/libs/fleet/src/queues/patient.js';

const config = { databaseUrl: process.env.DATABASE_URL, logLevel: 'info' };
const options = await prepareQueues(config, createLog(config));
const queue = new PatientQueue('ticks', options);
const worker = new PatientWorker('ticks', async ({ data }) => console.log(data.addedAtMs), options);

let isStopping = false;
process.once('SIGTERM', async () => {
  isStopping = true;
  await worker.close();
  await queue.close();
});
while (!isStopping) {
  await queue.add('tick', { addedAtMs: Date.now() }).catch(() => undefined);
  await sleep(200);
}
