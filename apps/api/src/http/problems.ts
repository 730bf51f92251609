import { InputError } from '#calibration';
import { ConflictError } from '#control';
import { BusyError, isDatabaseAway, NotFoundError } from '#fleet';
import { Catch, HttpException, type ArgumentsHost, type ExceptionFilter } from '@nestjs/common';
import type { ApiResponseOptions } from '@nestjs/swagger';
import type { FastifyReply } from 'fastify';
import { STATUS_CODES } from 'node:http';
import { BacklogError } from '../heavy/turns.js';
import { lingerAfterAnswer } from './linger.js';
import { namesOf } from './request-log.js';

export const PROBLEM_TYPE = 'application/problem+json';

export const PROBLEM_SCHEMA = {
  type: 'object',
  description: 'A problem document in the form of RFC 9457',
  required: ['type', 'title', 'status', 'detail'],
  properties: {
    type: { type: 'string' },
    title: { type: 'string' },
    status: { type: 'integer' },
    detail: { type: 'string', description: 'The cause, in words that may change' },
    field: { type: 'string', description: 'The input at fault' },
  },
};

export const PROBLEM_RESPONSE: ApiResponseOptions = {
  status: 'default',
  description: 'The request was refused or failed',
  content: { [PROBLEM_TYPE]: { schema: { $ref: '#/components/schemas/Problem' } } },
};

/** The one place where errors become statuses. */
function explain(error: unknown): { status: number; detail: string; field?: string } {
  if (error instanceof InputError) return { status: 400, detail: error.message, field: error.field };
  if (error instanceof NotFoundError) return { status: 404, detail: error.message };
  if (error instanceof ConflictError) return { status: 409, detail: error.message };
  if (error instanceof BusyError) return { status: 503, detail: error.message };
  if (error instanceof HttpException) return { status: error.getStatus(), detail: error.message };
  // Fastify's own refusals, such as a body that is too large or was cut short.
  const { statusCode = 500, message = '' } = (error ?? {}) as { statusCode?: number; message?: string };
  if (statusCode >= 400 && statusCode < 500) return { status: statusCode, detail: message };
  if (isDatabaseAway(error))
    return { status: 503, detail: 'The database is not available. Send the request again shortly.' };
  return {
    status: 500,
    detail: 'The service failed. Its log has the cause, under the id in the X-Request-Id header.',
  };
}

export function problemOf({ status, ...explanation }: ReturnType<typeof explain>) {
  return { type: 'about:blank', title: STATUS_CODES[status], status, ...explanation };
}

export function sendProblem(error: unknown, reply: FastifyReply): void {
  const { status, ...explanation } = explain(error);
  if (status === 500) reply.log.error({ ...namesOf(reply.request), err: error }, 'A request failed');
  if (status === 401) reply.header('www-authenticate', 'Bearer');
  if (status === 503) reply.header('retry-after', '2');
  if (error instanceof BacklogError) reply.header('retry-after', error.retryAfterS);
  lingerAfterAnswer(reply.request.raw);
  void reply
    .status(status)
    .type(PROBLEM_TYPE)
    .send(problemOf({ status, ...explanation }));
}

@Catch()
export class ProblemFilter implements ExceptionFilter {
  catch(error: unknown, host: ArgumentsHost): void {
    sendProblem(error, host.switchToHttp().getResponse<FastifyReply>());
  }
}
