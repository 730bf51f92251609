// BullMQ's queue and worker on a backend that sits out an outage of its server, and can be closed during one.
// A call to either waits for the server's return, so a request must never wait for one.
import {
  Queue,
  Worker,
  type IQueueBackend,
  type Processor,
  type QueueOptions,
  type WorkerOptions,
} from 'bullmq';
import { createLastingBackend } from './lasting-backend.js';

export class PatientQueue extends Queue<unknown, unknown, string, unknown, unknown, string, IQueueBackend> {
  constructor(name: string, options: QueueOptions) {
    super(name, options, createLastingBackend);
  }
}

export class PatientWorker extends Worker<unknown, unknown, string, IQueueBackend> {
  constructor(name: string, processor: Processor, options: WorkerOptions) {
    super(name, processor, options, createLastingBackend);
    // BullMQ would print each job that an outage has cost its lock. `QueueServer` logs the outage itself.
    this.on('error', () => undefined);
  }
}
