// A real OpenID Connect provider, as a process of its own: node oidc-provider.mjs REDIRECT_URI...
// It sends its parent its issuer address. Its own sign-in pages load an outside font, so this has a plain one.
import { once } from 'node:events';
import { createServer } from 'node:http';
import Provider from 'oidc-provider';

/** Made-up accounts. */
const ACCOUNTS = {
  admin: { name: 'Test Admin', email: 'admin@example.com', groups: ['staff', 'metering-admins'] },
  operator: { name: 'Test <b>Operator</b>', email: 'operator@example.com', groups: ['staff', 'metering'] },
  viewer: { name: 'Test Viewer', email: 'viewer@example.com', groups: ['staff'] },
  outsider: { name: 'Test Outsider', groups: ['canteen'] },
};

const server = createServer().listen(0, '127.0.0.1');
await once(server, 'listening');
const issuer = `http://127.0.0.1:${server.address().port}`;

const provider = new Provider(issuer, {
  clients: [
    { client_id: 'trimtab', client_secret: 'client secret/+%', redirect_uris: process.argv.slice(2) },
  ],
  pkce: { required: () => true },
  claims: { profile: ['name'], email: ['email'], groups: ['groups'] },
  features: { devInteractions: { enabled: false } },
  findAccount: (_context, sub) => ({ accountId: sub, claims: () => ({ sub, ...ACCOUNTS[sub] }) }),
});
const serve = provider.callback();

async function interact(request, response) {
  const accountId = new URL(request.url, issuer).searchParams.get('account');
  if (accountId === null) {
    const form = '<form><label>Account <input name="account"></label><button>Log in</button></form>';
    return response.setHeader('content-type', 'text/html').end(`<link rel="icon" href="data:,">${form}`);
  }
  if (!ACCOUNTS[accountId])
    return provider.interactionFinished(request, response, { error: 'access_denied' });
  const { params } = await provider.interactionDetails(request, response);
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  const result = { login: { accountId }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}

server.on('request', (request, response) =>
  (request.url.startsWith('/interaction/') ? interact : serve)(request, response),
);
process.send(issuer);
process.on('disconnect', () => process.exit());
