import Fastify from 'fastify';
import { request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { eventually } from '../../../../test/support/client.js';
import { readBodies } from '../http/body.js';
import { sendProblem } from '../http/problems.js';
import { BODY_BYTES } from './lanes.js';

const HUGE = Buffer.from(JSON.stringify('x'.repeat(BODY_BYTES.huge)));

let fastify, url, arrived, inHand;

// A request such as `a2` is tenant `a`'s, and is answered when the test says so.
beforeEach(async () => {
  [arrived, inHand] = [0, new Map()];
  fastify = Fastify({ bodyLimit: 2 * HUGE.length, forceCloseConnections: true });
  fastify.setErrorHandler((error, _request, reply) => sendProblem(error, reply));
  fastify.addHook('onRequest', async (request) => {
    request.caller = { tenantId: request.params.name[0] };
    arrived++;
  });
  readBodies(fastify);
  const handler = ({ params }) => new Promise((answer) => inHand.set(params.name, () => answer('done')));
  fastify.post('/:name', handler);
  fastify.get('/:name', { config: { lane: 'report' } }, handler);
  url = await fastify.listen({ host: '127.0.0.1', port: 0 });
});
afterEach(() => fastify.close());

/** Resolves once the server has the request. With `Content-Length` among the headers, the body is left unfinished. */
async function send(name, body?, headers = {}) {
  const before = arrived;
  const method = body ? 'POST' : 'GET';
  const sent = request(`${url}/${name}`, {
    method,
    headers: { 'content-type': 'application/json', ...headers },
  });
  const response = new Promise((resolve) => sent.on('response', resolve).on('error', resolve));
  if (headers['content-length']) sent.write(body);
  else sent.end(body);
  await eventually(() => arrived > before);
  return { sent, response };
}

const started = (name) => eventually(() => inHand.has(name));
const names = () => [...inHand.keys()].sort().join(' ');

test("a tenant's huge bodies are taken one at a time, beside its small ones and other tenants'", async () => {
  await send('a1', HUGE);
  await started('a1');
  await send('a2', gzipSync(HUGE), { 'content-encoding': 'gzip' });
  await send('a3', gzipSync(HUGE), { 'content-type': 'text/csv' });
  await send('a4', gzipSync('{}'), { 'content-encoding': 'gzip' });
  await send('b1', HUGE);
  await Promise.all(['a4', 'b1'].map(started));
  expect(names()).toBe('a1 a4 b1');
  inHand.get('a1')();
  const second = await eventually(() => inHand.get('a2') ?? inHand.get('a3'));
  second();
  await Promise.all(['a2', 'a3'].map(started));
});

test('a sender that stalls, or a client that leaves, gives up its turn', async () => {
  const stalled = await send('a1', HUGE.subarray(0, 10), { 'content-length': HUGE.length });
  const leaving = await send('a2', HUGE);
  await started('a2');
  stalled.sent.end(HUGE.subarray(10));
  leaving.sent.destroy();
  await started('a1');
  inHand.get('a1')();
  expect((await stalled.response).statusCode).toBe(200);
});

test('beyond its backlog a tenant gets 429 and Retry-After, and another is served', async () => {
  for (let n = 0; n < 103; n++) await send(`a${n}`);
  const { statusCode, headers } = await (await send('a-refused')).response;
  expect([statusCode, headers['retry-after']]).toEqual([429, '2']);
  await send('b0');
  await started('b0');
  expect(names()).toBe('a0 a1 a2 b0');
});
