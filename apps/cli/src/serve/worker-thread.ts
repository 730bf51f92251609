// The entry of the thread in which `serve` runs its worker.
import type { ServiceConfig } from '#fleet';
import '#worker';
import { parentPort } from 'node:worker_threads';
import { describeError } from '../describe-error.js';
import { startWorkerHere, type Report, type WorkerSide } from './worker-side.js';

let worker: WorkerSide | undefined;

async function obey(order: ServiceConfig | 'stop'): Promise<Report> {
  try {
    if (order === 'stop') await worker?.stop();
    else worker = await startWorkerHere(order);
    return { waitsFor: worker?.waitsFor };
  } catch (error) {
    return { failure: describeError(error) };
  }
}

parentPort!.on('message', (order: ServiceConfig | 'stop') => {
  // The log goes through the main thread, which may end this one as soon as it has the report.
  void obey(order).then((report) => process.stderr.write('', () => parentPort!.postMessage(report)));
});
