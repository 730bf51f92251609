import { once } from 'node:events';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { createLog } from '#fleet';
import { createHttpAdapter } from '../../apps/api/src/http/adapter.js';
import { sendProblem } from '../../apps/api/src/http/problems.js';
import { Client, eventually } from '../support/client.js';
import { startService } from '../support/service.js';

let service, anybody;
beforeAll(async () => {
  service = await startService({ worker: false });
  anybody = new Client(service.url, undefined);
});
afterAll(() => service.stop());

const open = (url) => connect(new URL(url).port, '127.0.0.1');
const request = (line, ...headers) =>
  [line, 'Host: trimtab', 'Connection: close', ...headers, '\r\n'].join('\r\n');

async function expectProblem(socket, status) {
  const [head, body] = (await text(socket)).split('\r\n\r\n');
  expect(head).toMatch(new RegExp(`^HTTP/1.1 ${status} `));
  expect(head).toMatch(/^content-type: application\/problem\+json/im);
  expect(head).toMatch(/^x-content-type-options: nosniff/im);
  expect(JSON.parse(body)).toEqual({
    type: 'about:blank',
    title: expect.any(String),
    status,
    detail: expect.any(String),
  });
}

const LONG = 'x'.repeat(2000);

test.each([
  ['a bad escape', 400, request('GET /v1/devices/%E0%A4%A HTTP/1.1')],
  ['a bad escape with no route', 400, request('PATCH /%zz HTTP/1.1')],
  ['a line that is not HTTP', 400, 'Good morning\r\n\r\n'],
  ['a bad header', 400, request('GET /healthz HTTP/1.1', 'No colon')],
  ['a bad length', 400, request('POST /v1/keys HTTP/1.1', 'Content-Length: many')],
  ['a bad chunk', 400, `${request('POST /nothing HTTP/1.1', 'Transfer-Encoding: chunked')}zz\r\n`],
  ['no host', 400, 'GET /healthz HTTP/1.1\r\nConnection: close\r\n\r\n'],
  ['a long id to read', 414, request(`GET /v1/devices/${LONG} HTTP/1.1`)],
  ['a long id to delete', 414, request(`DELETE /v1/devices/${LONG} HTTP/1.1`)],
  [
    'a bad content type',
    415,
    `${request('POST /nothing HTTP/1.1', 'Content-Type: ?', 'Content-Length: 1')}x`,
  ],
  ['a range beyond a file', 416, request('GET /docs/swagger-ui.css HTTP/1.1', 'Range: bytes=99999999-')],
  ['an unknown expectation', 417, request('GET /healthz HTTP/1.1', 'Expect: miracles')],
  ['a megabyte of headers', 431, request('GET /healthz HTTP/1.1', `Cookie: ${LONG.repeat(500)}`)],
])('%s gets a problem document with status %d', async (_what, status, bytes) => {
  const socket = open(service.url);
  socket.write(bytes);
  await expectProblem(socket, status);
});

describe('headers that are slow to come', () => {
  async function halfAsked(timeouts) {
    const fastify = createHttpAdapter(createLog({ logLevel: 'silent' })).getInstance();
    Object.assign(fastify.server, timeouts);
    fastify.setErrorHandler((error, _request, reply) => sendProblem(error, reply));
    fastify.get('/', () => 'Served');
    const accepted = once(fastify.server, 'connection');
    const socket = open(await fastify.listen({ host: '127.0.0.1', port: 0 }));
    socket.write('GET / HTTP/1.1\r\nHost: trimtab\r\n');
    const [served] = await accepted;
    await eventually(() => served.bytesRead > 0);
    return { fastify, socket };
  }

  test('get 408', async () => {
    const { fastify, socket } = await halfAsked({ headersTimeout: 300, connectionsCheckingInterval: 50 });
    await expectProblem(socket, 408).finally(() => fastify.close());
  });

  test('get 503 if the service has begun to stop', async () => {
    const { fastify, socket } = await halfAsked({});
    const closed = fastify.close();
    await eventually(() => !fastify.server.listening);
    socket.write('\r\n');
    await expectProblem(socket, 503);
    await closed;
  });
});

test.each([
  ['GET', '/v1/telemetry', 'POST'],
  ['PUT', '/v1/devices?limit=1', 'GET, POST'],
  ['POST', '/v1/devices/a%2Fb', 'DELETE, GET'],
  ['HEAD', '/v1/profiles/a', 'DELETE, GET, PUT'],
  ['OPTIONS', '/v1/status', 'GET'],
  ['PROPFIND', '/v1/status', 'GET'],
  ['POST', '/healthz', 'GET, HEAD'],
  ['POST', '/', 'GET, HEAD'],
  ['DELETE', '/docs', 'GET, HEAD'],
])('%s %s gets 405 and allows %s, with a key or without', async (method, path, allow) => {
  for (const client of [anybody, service.root]) {
    const { status, headers } = await client.send(method, path);
    expect([status, headers.get('allow')]).toEqual([405, allow]);
    expect(headers.get('content-type')).toMatch(/^application\/problem\+json/);
  }
});

test.each([
  ['GET', '/v1/nothing'],
  ['POST', '/v1/nothing'],
  ['POST', '/nothing'],
  ['PUT', '/v1/devices/a/nothing'],
  ['PUT', '/v1/devices/'],
])('%s %s gets 404', async (method, path) => {
  expect(await anybody.send(method, path)).toMatchObject({ status: 404, body: { status: 404 } });
});

test('a health check may use HEAD, or HTTP/1.0 with no host', async () => {
  expect((await anybody.send('HEAD', '/healthz')).status).toBe(200);
  const socket = open(service.url);
  socket.write('GET /healthz HTTP/1.0\r\n\r\n');
  expect(await text(socket)).toMatch(/^HTTP\/1.1 200 /);
});
