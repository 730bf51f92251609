// The authorization code flow with PKCE. The service keeps nothing between its two steps: the browser's tab keeps
// the code verifier, from which the state and the nonce are derived, so an answer is of use to that tab alone.
import { InputError } from '#calibration';
import {
  CONFIG,
  guardOf,
  hashOf,
  SessionService,
  TenantDirectory,
  type IdentityProvider,
  type ServiceConfig,
} from '#fleet';
import { BadGatewayException, ForbiddenException, Inject, Injectable } from '@nestjs/common';
import * as oidc from 'openid-client';
import type { Asker } from '../heavy/asker.js';
import { Turns } from '../heavy/turns.js';
import { groupsOf, personOf } from './claims.js';
import { guardedFetch } from './guarded-fetch.js';
import { redirectUriOf } from './people.views.js';

/** Anybody can ask for a sign-in, so only a few requests go to each tenant's provider at once. */
const AT_ONCE = { inAll: Infinity, each: 4, backlog: 100, maxWaitMs: 20_000 };

const derived = (purpose: 'state' | 'nonce', verifier: string) =>
  hashOf(`${purpose} ${verifier}`).toString('base64url');

/** Says what went wrong between the service and the provider, and repeats nothing else of its answer. */
function explain(error: unknown): Error {
  if (error instanceof oidc.AuthorizationResponseError)
    return new ForbiddenException(`The identity provider refused the sign-in (${error.error})`);
  if (error instanceof oidc.ResponseBodyError && error.error === 'invalid_grant')
    return new ForbiddenException('This sign-in has expired or has been used already. Sign in again.');
  const { cause } = error as Error;
  const inner = cause instanceof Error ? cause : (error as Error);
  let reason = inner instanceof InputError ? `its address ${inner.reason}` : inner.message;
  if (error instanceof oidc.ResponseBodyError) reason = `it answered ${error.error}`;
  if (error instanceof oidc.WWWAuthenticateChallengeError) reason = 'it refused the client id or secret';
  return new BadGatewayException(`The identity provider could not be used: ${reason}`);
}

@Injectable()
export class SignIn {
  private readonly turns = new Turns(AT_ONCE);

  constructor(
    private readonly directory: TenantDirectory,
    private readonly sessions: SessionService,
    @Inject(CONFIG) private readonly config: ServiceConfig,
  ) {}

  async begin(organisation: string, asker: Asker) {
    const provider = await this.providerOf(organisation);
    const redirectUri = redirectUriOf(provider.settings);
    const verifier = oidc.randomPKCECodeVerifier();
    const url = await this.withClient(provider, asker, async (client) => {
      const offersGroups = client.serverMetadata().scopes_supported?.includes('groups');
      const scopes = provider.settings.scopes ?? `profile email${offersGroups ? ' groups' : ''}`;
      return oidc.buildAuthorizationUrl(client, {
        redirect_uri: redirectUri,
        scope: [...new Set(['openid', ...scopes.trim().split(/ +/)])].join(' '),
        state: derived('state', verifier),
        nonce: derived('nonce', verifier),
        code_challenge: await oidc.calculatePKCECodeChallenge(verifier),
        code_challenge_method: 'S256',
      });
    });
    return { authorizationUrl: url.href, redirectUri, verifier };
  }

  async finish(organisation: string, verifier: string, returnedTo: URL, asker: Asker) {
    const provider = await this.providerOf(organisation);
    const expectedState = derived('state', verifier);
    const isOwnAnswer =
      returnedTo.origin + returnedTo.pathname === redirectUriOf(provider.settings) &&
      returnedTo.searchParams.get('state') === expectedState;
    if (!isOwnAnswer) throw new InputError('returnedTo', 'is not the answer to this sign-in');

    const claims = await this.withClient(provider, asker, async (client) => {
      const tokens = await oidc.authorizationCodeGrant(client, returnedTo, {
        pkceCodeVerifier: verifier,
        expectedState,
        expectedNonce: derived('nonce', verifier),
        idTokenExpected: true,
      });
      const idToken = tokens.claims()!;
      // Some providers give names and groups only in the ID token, and others only at UserInfo.
      const isWhole =
        idToken.name !== undefined && groupsOf(idToken, provider.settings.groupsClaim).length > 0;
      if (isWhole || !client.serverMetadata().userinfo_endpoint) return idToken;
      return { ...(await oidc.fetchUserInfo(client, tokens.access_token, idToken.sub)), ...idToken };
    });
    const person = personOf(claims);
    const made = await this.sessions.begin(provider, person, groupsOf(claims, provider.settings.groupsClaim));
    if (made) return made;
    throw new ForbiddenException(`${person.name} is in no group that has a role in Trimtab. Ask an admin.`);
  }

  private async providerOf(organisation: string): Promise<IdentityProvider> {
    const tenant = await this.directory.byOrganisation(organisation.toLowerCase());
    const provider = tenant && (await this.sessions.provider(tenant.id));
    if (!provider) throw new InputError('organisation', 'is not the name of one that has set up sign-in');
    return provider;
  }

  private async withClient<Result>(
    { tenantId, settings: { issuer, clientId }, clientSecret }: IdentityProvider,
    { gone }: Asker,
    work: (client: oidc.Configuration) => Promise<Result>,
  ): Promise<Result> {
    const authenticate: oidc.ClientAuth = (server, ...request) => {
      const takesHeader =
        server.token_endpoint_auth_methods_supported?.includes('client_secret_basic') ?? true;
      const withSecret = takesHeader ? oidc.ClientSecretBasic : oidc.ClientSecretPost;
      return (clientSecret === null ? oidc.None() : withSecret(clientSecret))(server, ...request);
    };
    const isPlainAllowed = this.config.allowPrivateWebhooks && issuer.startsWith('http:');
    const endTurn = await this.turns.take(tenantId, gone);
    try {
      return await work(
        await oidc.discovery(new URL(issuer), clientId, undefined, authenticate, {
          [oidc.customFetch]: guardedFetch(guardOf(this.config)),
          execute: isPlainAllowed ? [oidc.allowInsecureRequests] : [],
        }),
      );
    } catch (error) {
      throw explain(error);
    } finally {
      endTurn();
    }
  }
}
