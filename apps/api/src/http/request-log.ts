import type { FastifyInstance, FastifyRequest } from 'fastify';

/** What every line about a request carries. A child logger for each request costs more than the line. */
export function namesOf({ id, tenant }: FastifyRequest) {
  return { reqId: id, tenant };
}

/** Logs the route's pattern and not the address, whose query may hold anything. */
export function logRequests(fastify: FastifyInstance): void {
  fastify.setChildLoggerFactory((log) => log);
  fastify.decorateRequest('tenant');
  fastify.addHook('onResponse', (request, { statusCode: status, elapsedTime }, done) => {
    const { log, method, routeOptions } = request;
    const level = routeOptions.config.needsKey && (method !== 'GET' || status >= 400) ? 'info' : 'debug';
    const line = { method, route: routeOptions.url, status, ms: Math.round(elapsedTime) };
    log[level](Object.assign(namesOf(request), line), 'Request');
    done();
  });
}

declare module 'fastify' {
  interface FastifyRequest {
    /** Its public id, once the key is known. */
    tenant?: string;
  }
}
