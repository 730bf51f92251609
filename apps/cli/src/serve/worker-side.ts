import type { ServiceConfig } from '#fleet';
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

/** Most of a batch's objects then die young, which costs the collector nothing. V8's default is 48. */
const YOUNG_HEAP_MB = 96;

export interface WorkerSide {
  /** Why it cannot work yet. It starts while Redis is away, and catches up. */
  waitsFor?: string;
  /** Lets the jobs in hand finish. */
  stop(): Promise<void>;
}

/** What the thread answers to its start, and to being told to stop. */
export interface Report {
  waitsFor?: string;
  failure?: string;
}

/** Starts the worker in this thread, and puts one real job through it. */
export async function startWorkerHere(config: ServiceConfig): Promise<WorkerSide> {
  const [{ QueueFault }, { startWorker }] = await Promise.all([import('#fleet'), import('#worker')]);
  const worker = await startWorker(config);
  const stop = () => worker.stop();
  try {
    await worker.tryJob();
    return { stop };
  } catch (error) {
    if (error instanceof QueueFault && error.isRedisAway) return { waitsFor: error.message, stop };
    await stop();
    throw error;
  }
}

/**
 * A thread for the worker, so that refits keep no request waiting. It loads its code at once, while the database
 * starts. An error that it does not catch is thrown in this thread, as if the worker ran here.
 */
export class WorkerThread {
  private readonly thread = new Worker(new URL('worker-thread.js', import.meta.url), {
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
  });
  private isRunning = false;

  constructor() {
    this.thread.once('exit', () => (this.isRunning = false));
  }

  async start(config: ServiceConfig): Promise<WorkerSide> {
    const { waitsFor } = await this.ask(config);
    this.isRunning = true;
    return { waitsFor, stop: async () => void (this.isRunning && (await this.ask('stop'))) };
  }

  /** Ends the thread, whatever it is doing. */
  async stop(): Promise<void> {
    await this.thread.terminate();
  }

  private async ask(order: ServiceConfig | 'stop'): Promise<Report> {
    this.thread.postMessage(order);
    const [report] = (await once(this.thread, 'message')) as [Report];
    if (report.failure !== undefined) throw new Error(report.failure);
    return report;
  }
}
