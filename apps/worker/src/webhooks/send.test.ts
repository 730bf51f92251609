import { once } from 'node:events';
import { createServer } from 'node:http';
import { Webhook } from 'standardwebhooks';
import { send } from './send.js';

const secret = `whsec_${Buffer.from('a secret for this test').toString('base64')}`;
const secrets = { secret, oldSecrets: [] };
const delivery = { id: 'one', payload: '{}' };
const toLoopback = async () => [{ address: '127.0.0.1', family: 4 }];
const never = new AbortController().signal;
let server, url, seen;

beforeEach(async () => {
  seen = [];
  server = createServer((request, response) => {
    seen.push(request.url);
    if (request.url === '/in') response.writeHead(307, { location: '/elsewhere' }).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  url = `http://hooks.test:${server.address().port}/in`;
});
afterEach(() => server.close());

test('a name that resolves to loopback is never connected to', async () => {
  await expect(
    send({ ...secrets, url }, delivery, { allowPrivate: false, resolve: toLoopback }, never),
  ).rejects.toThrow(/loopback/);
  expect(seen).toEqual([]);
});

test('the checked address is the one used, and a redirect is not followed', async () => {
  const resolve = jest.fn(toLoopback);
  expect(await send({ ...secrets, url }, delivery, { allowPrivate: true, resolve }, never)).toEqual({
    status: 307,
  });
  expect([seen, resolve.mock.calls.length]).toEqual([['/in'], 1]);
});

test('the deadline ends a look-up that hangs', async () => {
  const deadline = new AbortController();
  const sending = send(
    { ...secrets, url },
    delivery,
    { resolve: () => new Promise(() => {}) },
    deadline.signal,
  );
  deadline.abort(new Error('Too late'));
  await expect(sending).rejects.toThrow('Too late');
});

test('the deadline ends a request that is not answered', async () => {
  const deadline = new AbortController();
  server.on('request', () => deadline.abort());
  const rules = { allowPrivate: true, resolve: toLoopback };
  await expect(send({ ...secrets, url: `${url}/mute` }, delivery, rules, deadline.signal)).rejects.toThrow(
    /aborted/,
  );
});

test('an old secret signs too until its overlap ends', async () => {
  const [old, ended] = ['old', 'ended'].map((word) => `whsec_${Buffer.from(word).toString('base64')}`);
  const oldSecrets = [
    { secret: old, untilMs: Date.now() + 600_000 },
    { secret: ended, untilMs: Date.now() - 1 },
  ];
  const arrived = once(server, 'request');
  await send({ url, secret, oldSecrets }, delivery, { allowPrivate: true, resolve: toLoopback }, never);
  const [{ headers }] = await arrived;
  const verify = (key) => new Webhook(key).verify(delivery.payload, headers);
  expect([verify(secret), verify(old)]).toEqual([{}, {}]);
  expect(() => verify(ended)).toThrow(/signature/);
});
