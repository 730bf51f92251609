// Signing in through an organisation's identity provider. The tab keeps the attempt while the browser is away.
import { createApiClient } from '#client';
import { signIn } from './key.js';

const ATTEMPT = 'trimtab.sign-in';
const ORGANISATION = 'trimtab.organisation';

interface Attempt {
  organisation: string;
  verifier: string;
  /** The page that was asked for. */
  path: string;
}

const anonymous = createApiClient(location.origin, '');

/** From a link such as /?organisation=northgrid, or else the one that was used last. */
export function knownOrganisation(): string {
  return new URLSearchParams(location.search).get('organisation') ?? localStorage.getItem(ORGANISATION) ?? '';
}

export const isReturning = location.pathname.startsWith('/signed-in/');

export async function leaveForProvider(organisation: string): Promise<void> {
  const { data } = await anonymous.POST('/v1/sign-in/begin', { body: { organisation } });
  const { authorizationUrl, redirectUri, verifier } = data!;
  const { origin } = new URL(redirectUri);
  if (origin !== location.origin)
    throw new Error(`This organisation signs in at ${origin}. Open the console there.`);
  const path = isReturning ? '/' : location.pathname + location.search;
  sessionStorage.setItem(ATTEMPT, JSON.stringify({ organisation, verifier, path } satisfies Attempt));
  localStorage.setItem(ORGANISATION, organisation);
  location.assign(authorizationUrl);
}

/** A session expires by itself, so all of the browser's tabs share it. */
export async function finishWithProvider(): Promise<null> {
  const attempt = sessionStorage.getItem(ATTEMPT);
  const returnedTo = location.href;
  sessionStorage.removeItem(ATTEMPT);
  history.replaceState(null, '', '/');
  if (!attempt) throw new Error('This sign-in did not begin in this tab. Sign in again.');
  const { path, ...request } = JSON.parse(attempt) as Attempt;
  const { data } = await anonymous.POST('/v1/sign-in/finish', { body: { ...request, returnedTo } });
  signIn(data!.key, true, path);
  return null;
}
