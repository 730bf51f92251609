import { describeCause } from './link.js';
import { readRedisUrl } from './redis-url.js';

test('a plain URL keeps the parameters that ioredis knows', () => {
  expect(readRedisUrl('rediss://me:p%40ss@[::1]:6380/2?family=6')).toEqual({
    options: expect.objectContaining({
      host: '::1',
      port: 6380,
      db: 2,
      username: 'me',
      password: 'p@ss',
      family: 6,
      tls: true,
    }),
  });
});

test('a cluster is a list of nodes with one login', () => {
  expect(readRedisUrl('redis+cluster://:a,b%2F@one,[::1]:7001/3')).toMatchObject({
    options: { password: 'a,b/', db: 3, tls: undefined },
    clusterNodes: [
      { host: 'one', port: 6379 },
      { host: '::1', port: 7001 },
    ],
  });
});

test("sentinels have a login of their own, and share the primary's TLS", () => {
  const url =
    'rediss+sentinel://me:secret@one,two:5000/my%2Dfleet?sentinelUsername=watch&sentinelPassword=p%26w';
  expect(readRedisUrl(url).options).toMatchObject({
    sentinels: [
      { host: 'one', port: 26_379 },
      { host: 'two', port: 5000 },
    ],
    name: 'my-fleet',
    db: 0,
    username: 'me',
    password: 'secret',
    sentinelUsername: 'watch',
    sentinelPassword: 'p&w',
    tls: {},
    sentinelTLS: {},
    enableTLSForSentinelMode: true,
  });
});

test.each([
  ['redis+sentinel://:hunter2@one', /the primary's name/],
  ['redis+sentinel://one/fleet?password=hunter2', /no parameters but sentinelUsername and sentinelPassword/],
  ['redis+cluster://:hunter2@one/fleet', /end with its hosts/],
  ['redis+cluster://:hunter2@one,,two', /list its hosts/],
  ['redis+cluster://:hunter2@one:port', /list its hosts/],
  ['redis+cluster://:hunter2%@one', /percent-encoded/],
])('%s is refused, without its password', (url, rule) => {
  expect(() => readRedisUrl(url)).toThrow(rule);
  expect(() => readRedisUrl(url)).not.toThrow('hunter2');
});

test('a cause leaves out the arguments that Redis quotes', () => {
  const error = new Error("ERR unknown command 'auth', with args beginning with: 'hunter2'");
  expect(describeCause(error)).toBe("ERR unknown command 'auth'");
});
