import { ServiceUnavailableException } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';
import type { Socket } from 'node:net';

const SWEEP_MS = 100;

/** Lets a shutdown wait for the requests in hand, and not for connections that carry none. */
export function drainOnClose(fastify: FastifyInstance): void {
  const { server } = fastify;
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));

  let isClosing = false;
  fastify.addHook('onRequest', (_request, _reply, done) =>
    done(
      isClosing
        ? new ServiceUnavailableException('The service is stopping. Send the request again.')
        : undefined,
    ),
  );
  fastify.addHook('onSend', (_request, reply, _payload, done) => {
    if (!server.listening) reply.header('connection', 'close');
    done();
  });
  // Node closes idle connections once, and so misses a download that ends later. One that was never used,
  // as browsers and load balancers keep, it does not count as idle at all.
  fastify.addHook('preClose', (done) => {
    isClosing = true;
    const sweep = setInterval(() => {
      server.closeIdleConnections();
      for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
    }, SWEEP_MS).unref();
    server.once('close', () => clearInterval(sweep));
    done();
  });
}
