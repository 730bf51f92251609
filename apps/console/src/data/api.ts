import { ApiError, createApiClient, type operations } from '#client';
import { keepPreviousData, QueryClient } from '@tanstack/react-query';
import createQueryHooks from 'openapi-react-query';
import { sessionKey } from '../session/key.js';

const REFRESH_MS = 20_000;

export const client = createApiClient(location.origin, sessionKey ?? '');
export const api = createQueryHooks(client);

/** Whether asking again would get the same answer. */
export function isRefusal(error: unknown): boolean {
  return error instanceof ApiError && error.status < 500 && error.status !== 429;
}

export const queryClient = new QueryClient({
  defaultOptions: {
    queries: {
      refetchInterval: REFRESH_MS,
      retry: (failures, error) => failures < 1 && !isRefusal(error),
      // The service may well be on this machine, whatever the browser thinks of the network.
      networkMode: 'always',
    },
    mutations: { networkMode: 'always' },
  },
});

/** For answers that are costly or cannot change: asked for once, and neither polled nor refreshed. */
export const ONCE = { refetchInterval: false, staleTime: 'static' } as const;

/** Keeps the last answer on screen while a changed filter or page loads. */
export const KEEP_PREVIOUS = { placeholderData: keepPreviousData };

/** Refetches every query on the page. */
export function refresh(): Promise<void> {
  return queryClient.invalidateQueries();
}

export function useProfiles() {
  return api.useQuery(
    'get',
    '/v1/profiles',
    { params: { query: { limit: 1000 } } },
    { select: (page) => page.items },
  );
}

/** The JSON that an operation takes. */
export type BodyOf<Name extends keyof operations> = operations[Name] extends {
  requestBody: { content: { 'application/json': infer Body } };
}
  ? Body
  : never;
