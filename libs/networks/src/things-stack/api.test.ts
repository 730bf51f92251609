import { once } from 'node:events';
import { createServer } from 'node:http';
import { queueByApi } from './api.js';

let server, queue, seen, respond;

beforeEach(async () => {
  seen = [];
  server = createServer((request, response) => {
    seen.push(request.url);
    respond(response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const api = { url: `http://127.0.0.1:${server.address().port}/console/`, key: 'KEY' };
  const toLoopback = async () => [{ address: '127.0.0.1', family: 4 }];
  queue = queueByApi(api, toLoopback, '', { applicationId: 'app', deviceId: 'm-1' });
});
afterEach(() => {
  jest.useRealTimers();
  server.close().closeAllConnections();
});

test("the address's path is ignored, and a redirect is not followed", async () => {
  respond = (response) => response.writeHead(307, { location: '/elsewhere' }).end();
  await expect(queue.clear()).rejects.toThrow(/redirect, which is not followed \(HTTP 307\)/);
  expect(seen).toEqual(['/api/v3/as/applications/app/devices/m-1/down/replace']);
});

test('a web page is not taken for a success', async () => {
  respond = (response) => response.end('<html>Welcome</html>');
  await expect(queue.push([], 0)).rejects.toThrow(
    'The Things Stack gave an answer that is not that of its API',
  );
});

test('an answer that never ends meets the time limit', async () => {
  jest.useFakeTimers({ doNotFake: ['nextTick', 'setImmediate'] });
  respond = (response) => response.write('{', () => jest.advanceTimersByTime(10_000));
  await expect(queue.list()).rejects.toThrow('The Things Stack did not answer within 10 s');
});
