import { createParamDecorator, HttpException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import type { Tenant } from './turns.js';

const CLIENT_CLOSED_REQUEST = 499;

/** Whose turn heavy work takes, and a signal that the client has its answer or has left. */
export interface Asker {
  tenant: Tenant;
  gone: AbortSignal;
}

const askers = new WeakMap<FastifyReply, Asker>();

function newAsker({ request: { caller, socket }, raw }: FastifyReply): Asker {
  const controller = new AbortController();
  const abort = () => {
    socket.off('close', abort);
    controller.abort(new HttpException('The client has gone', CLIENT_CLOSED_REQUEST));
  };
  raw.once('close', abort);
  // A response that is queued behind another on its connection gets no event when the connection closes.
  socket.once('close', abort);
  if (socket.destroyed) abort();
  return {
    tenant: typeof caller === 'object' ? caller.tenantId : (caller ?? 'nobody'),
    gone: controller.signal,
  };
}

export function askerOf(reply: FastifyReply): Asker {
  if (!askers.has(reply)) askers.set(reply, newAsker(reply));
  return askers.get(reply)!;
}

export const Asking = createParamDecorator((_: unknown, context) =>
  askerOf(context.switchToHttp().getResponse<FastifyReply>()),
);
