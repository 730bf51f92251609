import Fastify from 'fastify';
import { once } from 'node:events';
import { connect } from 'node:net';
import { acceptConnectionsFirst } from './accept-first.js';

test('connections that are waiting are accepted before a request is served, and all are answered', async () => {
  jest.useFakeTimers({ doNotFake: ['setImmediate', 'nextTick', 'setTimeout', 'queueMicrotask'] });
  const fastify = Fastify();
  acceptConnectionsFirst(fastify);
  let accepted = 0;
  const acceptedWhenServed = [];
  fastify.server.on('connection', () => accepted++);
  fastify.get('/', () => acceptedWhenServed.push(accepted));
  await fastify.listen({ port: 0, host: '127.0.0.1' });

  const sockets = Array.from({ length: 30 }, () => connect(fastify.server.address().port, '127.0.0.1'));
  for (const socket of sockets) socket.write('GET / HTTP/1.0\r\n\r\n');
  await Promise.all(sockets.map((socket) => once(socket.resume(), 'close')));
  await fastify.close();
  jest.useRealTimers();
  expect(acceptedWhenServed).toEqual(sockets.map(() => 30));
});
