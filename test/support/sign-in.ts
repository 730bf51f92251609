import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { Client } from './client.js';

export const PROVIDER_CLIENT = { clientId: 'trimtab', clientSecret: 'client secret/+%' };
const ROLES = { admin: ['metering-admins'], operator: ['metering'], viewer: ['staff'] };

/** A real provider that knows the service at `url` under each of the organisations' names. */
export async function startProvider(url, organisations) {
  const redirectUris = organisations.map((name) => `${url}/signed-in/${name}`);
  const child = fork(join(__dirname, 'oidc-provider.mjs'), redirectUris, {
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const [issuer] = await once(child, 'message');
  return {
    issuer,
    settings: (organisation, changes = {}) => ({
      organisation,
      issuer,
      ...PROVIDER_CLIENT,
      consoleUrl: url,
      roles: ROLES,
      ...changes,
    }),
    stop: () => child.kill(),
  };
}

/** Does what a browser would at the provider, and gives the body for the second step. */
export async function visitProvider(url, organisation, account) {
  const { authorizationUrl, verifier } = await new Client(url).post('/v1/sign-in/begin', { organisation });
  const cookies = new Map();
  let address = authorizationUrl;
  while (!address.startsWith(url + '/')) {
    const asked = address.includes('/interaction/') ? `${address}?account=${account}` : address;
    const { headers } = await fetch(asked, {
      redirect: 'manual',
      headers: { cookie: [...cookies.values()].join('; ') },
    });
    for (const cookie of headers.getSetCookie()) cookies.set(cookie.split('=')[0], cookie.split(';')[0]);
    address = new URL(headers.get('location'), address).href;
  }
  return { organisation, verifier, returnedTo: address };
}

export async function signIn(url, organisation, account) {
  const session = await new Client(url).post(
    '/v1/sign-in/finish',
    await visitProvider(url, organisation, account),
  );
  return Object.assign(new Client(url, session.key), { session });
}
