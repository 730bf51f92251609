import { TooLargeError } from '#files';
import type { OnApplicationShutdown } from '@nestjs/common';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { Piscina } from 'piscina';
import { FinishedJson } from '../http/finished-json.js';
import type { Asker } from './asker.js';
import { resultOf, type Call, type Outcome } from './outcome.js';
import { Turns } from './turns.js';

const PACKAGE = dirname(createRequire(import.meta.url).resolve('trimtab/package.json'));

const POOL = {
  /** The built file, also where the tests run the rest from source. */
  entry: join(PACKAGE, 'dist/apps/api/src/heavy/thread.js'),
  /** A tenant has one at a time, so the other is there for the rest. Memory is what bounds their number. */
  threads: 2,
  heapMb: 256,
  idleMs: 60_000,
  backlog: 200,
  maxWaitMs: 120_000,
};

/** V8 would give each thread 48 MB. */
const YOUNG_HEAP_MB = 12;

type Task<Inputs extends unknown[], Result> = (...inputs: Inputs) => Result | Promise<Result>;

/** Runs the tasks that `thread.ts` lists. Inputs and results are cloned, so large ones should be bytes. */
export class ThreadPool implements OnApplicationShutdown {
  private readonly settings: typeof POOL;
  private readonly turns: Turns;
  private readonly piscina: Piscina<Call, Outcome>;

  constructor(onFault: (error: unknown) => void, settings: Partial<typeof POOL> = {}) {
    const { entry, threads, heapMb, idleMs, backlog, maxWaitMs } = (this.settings = { ...POOL, ...settings });
    this.turns = new Turns({ inAll: threads, each: 1, backlog, maxWaitMs });
    this.piscina = new Piscina({
      filename: entry,
      minThreads: 0,
      maxThreads: threads,
      idleTimeout: idleMs,
      resourceLimits: { maxOldGenerationSizeMb: heapMb, maxYoungGenerationSizeMb: YOUNG_HEAP_MB },
      // A thread that blocks while it waits for work cannot collect its garbage meanwhile.
      atomics: 'disabled',
      recordTiming: false,
    });
    this.piscina.on('error', onFault);
  }

  get threads(): number {
    return this.piscina.threads.length;
  }

  run<Inputs extends unknown[], Result>(asker: Asker, task: Task<Inputs, Result>, ...inputs: Inputs) {
    return this.call(asker, { task: task.name, inputs, asJson: false }) as Promise<Result>;
  }

  /** For a task whose result is the response, which the main thread then need not build or write out. */
  async answer<Inputs extends unknown[], Result>(
    asker: Asker,
    task: Task<Inputs, Result>,
    ...inputs: Inputs
  ) {
    const json = await this.call(asker, { task: task.name, inputs, asJson: true });
    return new FinishedJson<Result>(json as Uint8Array);
  }

  onApplicationShutdown(): Promise<void> {
    return this.piscina.destroy();
  }

  private async call({ tenant, gone }: Asker, call: Call): Promise<unknown> {
    const endTurn = await this.turns.take(tenant, gone);
    try {
      // On the signal, piscina ends the thread.
      return resultOf(await this.piscina.run(call, { signal: gone }));
    } catch (error) {
      gone.throwIfAborted();
      if ((error as NodeJS.ErrnoException).code !== 'ERR_WORKER_OUT_OF_MEMORY') throw error;
      throw new TooLargeError(
        `The request needs more than the ${this.settings.heapMb} MB of memory that one may have: send less, or ask for a shorter period`,
      );
    } finally {
      endTurn();
    }
  }
}
