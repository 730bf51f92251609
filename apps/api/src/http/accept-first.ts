import type { FastifyInstance } from 'fastify';

/** Connections that the system may hold for the API. Past that it drops new ones, which try again seconds later. */
export const CONNECTION_BACKLOG = 8192;
const LONGEST_HOLD_MS = 500;

/**
 * Node accepts one connection in each turn of its event loop. Under load turns are long, and a new client would wait
 * unseen for many seconds, neither served nor refused. So while connections keep coming, requests wait a moment.
 */
export function acceptConnectionsFirst(fastify: FastifyInstance): void {
  let held: (() => void)[] | undefined;
  let hasAccepted = false;

  function endTurn(sinceMs: number): void {
    if (hasAccepted && performance.now() - sinceMs < LONGEST_HOLD_MS) {
      hasAccepted = false;
      setImmediate(endTurn, sinceMs);
      return;
    }
    const released = held!;
    held = undefined;
    for (const goOn of released) goOn();
  }

  fastify.server.on('connection', () => {
    hasAccepted = true;
    if (!held) setImmediate(endTurn, performance.now());
    held ??= [];
  });
  fastify.addHook('onRequest', (_request, _reply, done) => (held ? void held.push(done) : done()));
}
