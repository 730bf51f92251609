import type { BackendFactory } from 'bullmq';
import { setMaxListeners } from 'node:events';
import { unlessAborted } from '../common/abort.js';

/** How long the queues' server may take to answer. */
export const ANSWER_S = 5;

/** Opens the connections of a link. It closes them all when `life` is aborted, and aborts it if they end. */
export type Connect = (life: AbortController) => Promise<BackendFactory>;

/** One set of connections to the queues' server. A link is never mended: after a fault it is replaced whole. */
export class Link {
  readonly life = new AbortController();
  readonly opened: Promise<BackendFactory>;
  /** Set once the link is open. */
  createBackend?: BackendFactory;
  hasFailed = false;

  constructor(connect: Connect) {
    setMaxListeners(0, this.life.signal);
    this.opened = this.answerTo(connect(this.life)).then((factory) => (this.createBackend = factory));
    this.opened.catch(() => undefined); // Those who waited for it may have gone.
  }

  /** Throws if the link ends first, or if the server is silent for `answerS` after `blockS` of rightful waiting. */
  answerTo<Result>(work: Promise<Result>, blockS = 0, answerS = ANSWER_S): Promise<Result> {
    let timer: NodeJS.Timeout;
    const silence = new Promise<never>((_, reject) => {
      // Counted in ticks, so that a long computation in this process is not held against the server.
      let leftS = blockS + answerS;
      timer = setInterval(() => --leftS <= 0 && reject(new Error(`No answer within ${answerS} s`)), 1000);
    });
    return unlessAborted(Promise.race([work, silence]), this.life.signal).finally(() => clearInterval(timer));
  }
}

/** Only ever the message: a refused Redis login carries the password, and Redis may quote a command's arguments. */
export function describeCause(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  return (message || code || 'Unknown error').replace(/, with args beginning with[^]*/, '');
}
