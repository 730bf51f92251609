import { parseTarget, resolveTarget } from './webhook-target.js';

// Nothing here opens a connection or asks a real resolver.
const answering =
  (...addresses) =>
  async () =>
    addresses.map((address) => ({ address, family: address.includes(':') ? 6 : 4 }));
const check = (url, resolve = answering(), allowPrivate = false) =>
  resolveTarget(parseTarget(url), { allowPrivate, resolve }, new AbortController().signal);

test.each([
  '127.0.0.1',
  '0.0.0.0',
  '10.1.2.3',
  '172.16.0.1',
  '192.168.1.1',
  '169.254.0.1',
  '100.64.0.1',
  '224.0.0.1',
  '::1',
  '::',
  'fe80::1',
  'fd00::1',
  '::ffff:127.0.0.1',
  '::7f00:1',
  '64:ff9b::7f00:1',
  '2002:7f00:1::',
])('a name that resolves to %s is refused, even beside a public address', async (address) => {
  await expect(check('https://hooks.test/', answering('93.184.216.34', address))).rejects.toThrow(
    /private or loopback/,
  );
});

test.each([
  'http://127.1/',
  'http://2130706433/',
  'http://0x7f.0.0.1/',
  'http://[::1]/',
  'http://[::ffff:7f00:1]/',
])('the spelling %s is seen to be loopback', async (url) => {
  await expect(check(url)).rejects.toThrow(/private or loopback/);
});

test('public addresses pass, and private ones where the operator allows them', async () => {
  expect(await check('https://hooks.test/', answering('93.184.216.34', '2606:2800:220:1::1'))).toHaveLength(
    2,
  );
  expect(await check('https://hooks.test/', answering('127.0.0.1'), true)).toHaveLength(1);
});

test.each(['file:///tmp/x', 'ftp://hooks.test/', 'hooks.test', 'https://user:word@hooks.test/'])(
  '%s is no target',
  (url) => {
    expect(() => parseTarget(url)).toThrow(/^url must/);
  },
);
