import type { MethodResponse } from 'openapi-react-query';
import { createContext, use } from 'react';
import type { api } from '../data/api.js';

type Me = MethodResponse<typeof api, 'get', '/v1/me'>;

export const MeContext = createContext<Me | null>(null);

export function useMe(): Me {
  return use(MeContext)!;
}

export function useIsAdmin(): boolean {
  return useMe().role === 'admin';
}

/** Whether the caller may handle alerts, pause rollouts and pin devices. */
export function useMayOperate(): boolean {
  return useMe().role !== 'viewer';
}
