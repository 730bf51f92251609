import type { ApiKey, Caller as ServiceCaller } from '#fleet';
import { createParamDecorator } from '@nestjs/common';
import type { FastifyRequest } from 'fastify';

/** The tenant's key behind a request. A service acts only for a caller, and so only within that tenant. */
export type Caller = ServiceCaller & { key: ApiKey };

declare module 'fastify' {
  interface FastifyRequest {
    caller?: Caller | 'root' | 'metrics';
  }
}

export const Who = createParamDecorator(
  (_: unknown, context) => context.switchToHttp().getRequest<FastifyRequest>().caller,
);
