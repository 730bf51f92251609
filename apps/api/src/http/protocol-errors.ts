// Requests that Node's HTTP server would refuse by itself, with no body or with one of Fastify's.
import { BadRequestException, HttpException } from '@nestjs/common';
import type { ConnectionError, FastifyInstance } from 'fastify';
import { maxHeaderSize, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { endAndLinger } from './linger.js';
import { PROBLEM_TYPE, problemOf } from './problems.js';

function explain({ code, reason }: ConnectionError & { reason?: string }) {
  switch (code) {
    case 'ERR_HTTP_REQUEST_TIMEOUT':
      return { status: 408, detail: "The request's headers did not arrive in time" };
    case 'HPE_HEADER_OVERFLOW':
      return { status: 431, detail: `The address and headers have more than ${maxHeaderSize} bytes` };
    case 'HPE_CHUNK_EXTENSIONS_OVERFLOW':
      return { status: 413, detail: "The body's chunk extensions are too long" };
    default:
      return { status: 400, detail: `The request is not valid HTTP: ${reason ?? code}` };
  }
}

/** There is no request to reply to, so the answer is written to the socket. */
export function answerUnreadable(
  error: ConnectionError,
  socket: Socket & { _httpMessage?: ServerResponse | null },
): void {
  // The parser fails again on each further piece of a request that has been answered.
  if (socket.writableEnded) return;
  // A second answer must not land inside one that has begun.
  if (!socket.writable || socket._httpMessage?.headersSent) return void socket.destroy();

  const problem = problemOf(explain(error));
  const body = JSON.stringify(problem);
  const head = [
    `HTTP/1.1 ${problem.status} ${problem.title}`,
    `Content-Type: ${PROBLEM_TYPE}; charset=utf-8`,
    `Content-Length: ${Buffer.byteLength(body)}`,
    'X-Content-Type-Options: nosniff',
    'Connection: close',
  ];
  socket.write([...head, '', body].join('\r\n'));
  // After a time-out the parser still works, and would run the request if the rest of it came.
  if (problem.status === 408) socket.destroy();
  else endAndLinger(socket);
}

/** Takes over Node's checks of `Host` and `Expect`. The server must be made with `requireHostHeader: false`. */
export function checkHostAndExpect(fastify: FastifyInstance): void {
  const unmet = new WeakSet<IncomingMessage>();
  fastify.server.on('checkExpectation', (request, response) => {
    unmet.add(request);
    fastify.routing(request, response);
  });
  fastify.addHook('onRequest', ({ raw }, _reply, done) => {
    if (raw.httpVersion === '1.1' && raw.headers.host === undefined)
      return done(new BadRequestException('An HTTP/1.1 request must have a Host header'));
    if (unmet.has(raw)) return done(new HttpException('The only Expect that is met is 100-continue', 417));
    done();
  });
}
