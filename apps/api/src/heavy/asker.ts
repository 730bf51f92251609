import { createParamDecorator, HttpException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Tenant } from './turns.js';

const CLIENT_CLOSED_REQUEST = 499;

/** Whose turn heavy work takes, and a signal that nobody waits for it any more. */
export interface Asker {
  tenant: Tenant;
  gone: AbortSignal;
}

export function askerOf({ request: { caller, socket }, raw }: FastifyReply): Asker {
  const controller = new AbortController();
  const abort = () => controller.abort(new HttpException('The client has gone', CLIENT_CLOSED_REQUEST));
  if (socket.destroyed) abort();
  else {
    // A response that is queued behind another on its connection gets no event when the connection closes.
    socket.once('close', abort);
    raw.once('close', () => socket.off('close', abort));
  }
  return {
    tenant: typeof caller === 'object' ? caller.tenantId : (caller ?? 'nobody'),
    gone: controller.signal,
  };
}

export const Asking = createParamDecorator((_: unknown, context) =>
  askerOf(context.switchToHttp().getResponse<FastifyReply>()),
);
