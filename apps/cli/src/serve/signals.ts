import { once } from 'node:events';

/** Longer than the service may take to drain, so that Postgres is stopped first. */
const GIVE_UP_S = 40;

/**
 * Aborted when the process is told to end. Call this before starting anything, so that a signal during the
 * start is not fatal. A repeated signal changes nothing: under npm, one Ctrl-C arrives twice.
 */
export function stopSignal(): AbortSignal {
  const controller = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(name, () => controller.abort());
  // A crash also triggers the orderly stop, or Postgres would outlive this process.
  process.on('uncaughtException', (error) => {
    if (process.exitCode !== 1) console.error(error);
    process.exitCode = 1;
    controller.abort();
  });
  controller.signal.addEventListener('abort', () => setTimeout(giveUp, GIVE_UP_S * 1000).unref());
  return controller.signal;
}

export async function whenAborted(signal: AbortSignal): Promise<void> {
  if (!signal.aborted) await once(signal, 'abort');
}

function giveUp(): never {
  console.error(`error: still not stopped after ${GIVE_UP_S} s`);
  process.exit(1);
}
