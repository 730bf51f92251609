import type { Log } from '#fleet';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { LogController, type FastifyReply } from 'fastify';
import { randomUUID } from 'node:crypto';
import { acceptConnectionsFirst } from './accept-first.js';
import { MAX_BODY_BYTES, readBodies } from './body.js';
import { drainOnClose } from './drain.js';
import { refuseWrongMethods } from './methods.js';
import { sendProblem } from './problems.js';
import { answerUnreadable, checkHostAndExpect } from './protocol-errors.js';
import { logRequests } from './request-log.js';

function withCommonHeaders(reply: FastifyReply): FastifyReply {
  return reply.header('x-request-id', reply.request.id).header('x-content-type-options', 'nosniff');
}

export function createHttpAdapter(log: Log): FastifyAdapter {
  const adapter = new FastifyAdapter({
    loggerInstance: log,
    logController: new LogController({ disableRequestLogging: true }),
    genReqId: () => randomUUID(),
    bodyLimit: MAX_BODY_BYTES,
    // An id of 128 characters, each of four bytes, each written as %XX.
    routerOptions: { maxParamLength: 128 * 4 * 3 },
    frameworkErrors: (error: Error, _request: unknown, reply: FastifyReply) =>
      sendProblem(error, withCommonHeaders(reply)),
    clientErrorHandler: answerUnreadable,
    // Hooks make these two refusals instead, as problem documents.
    http: { requireHostHeader: false },
    return503OnClosing: false,
  });
  const fastify = adapter.getInstance();
  readBodies(fastify);
  fastify.addHook('onRequest', (_request, reply, done) => {
    withCommonHeaders(reply);
    done();
  });
  drainOnClose(fastify);
  acceptConnectionsFirst(fastify);
  checkHostAndExpect(fastify);
  refuseWrongMethods(fastify);
  logRequests(fastify);
  return adapter;
}
