import { ApiError } from '#client';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, ONCE } from '../data/api.js';
import { Loaded, messageOf } from '../ui/loaded.js';
import { sessionKey } from './key.js';
import { MeContext } from './me.js';
import { finishWithProvider, isReturning } from './provider.js';
import { refusalOf, SignIn } from './sign-in.js';

const ENDED =
  'You are no longer signed in: the session has ended, or the key is unknown, revoked or expired.';

/** The provider's answer can be used once, so it is never sent again. */
function Returning() {
  const finish = useQuery({
    queryKey: ['sign-in'],
    queryFn: finishWithProvider,
    retry: false,
    ...ONCE,
    refetchOnWindowFocus: false,
  });
  if (finish.error) return <SignIn refusal={messageOf(finish.error)} />;
  return (
    <main className="sign-in">
      <p role="status">Signing in…</p>
    </main>
  );
}

/** Shows the console to whoever may read a fleet, and the sign-in forms to anyone else, also when a session ends. */
export function RequireKey({ children }: { children: ReactNode }) {
  const me = api.useQuery(
    'get',
    '/v1/me',
    {},
    { enabled: (query) => !!sessionKey && !isReturning && !refusalOf(query.state.error) },
  );
  if (isReturning) return <Returning />;
  const error: unknown = me.error;
  const refusal = error instanceof ApiError && error.status === 401 ? ENDED : refusalOf(error);
  if (!sessionKey || refusal) return <SignIn refusal={refusal} />;
  // Once signed in, an outage is reported by each panel.
  if (me.data) return <MeContext value={me.data}>{children}</MeContext>;
  return (
    <main className="sign-in">
      <Loaded query={me}>{() => null}</Loaded>
    </main>
  );
}
