import { HttpException, MethodNotAllowedException } from '@nestjs/common';
import type { FastifyInstance } from 'fastify';

/** The console's route for whatever is left. It says nothing about which paths exist. */
const CATCH_ALL = '/*';

function matches(pattern: readonly string[], segments: readonly string[]): boolean {
  const fitsLength =
    pattern.at(-1) === '*' ? segments.length >= pattern.length : segments.length === pattern.length;
  return (
    fitsLength &&
    pattern.every(
      (part, i) => part === '*' || (part.startsWith(':') ? segments[i] !== '' : part === segments[i]),
    )
  );
}

/**
 * Answers 405 where the path has routes and the method has none. The reference that lists the routes is public, so
 * this comes before the key is looked up or the body read.
 */
export function refuseWrongMethods(fastify: FastifyInstance): void {
  const routes: { method: string; pattern: string[] }[] = [];
  fastify.addHook('onRoute', ({ method: methods, url, config }) => {
    if (url === CATCH_ALL) return;
    for (const method of [methods].flat())
      if (method !== 'HEAD' || !config?.needsKey) routes.push({ method, pattern: url.split('/') });
  });

  fastify.addHook('onRequest', ({ method, url, is404, routeOptions }, reply, done) => {
    const isUnrouted = is404 || routeOptions.url === CATCH_ALL;
    // A HEAD would run the GET, and so pull updates that nobody sees.
    if (!isUnrouted && !(method === 'HEAD' && routeOptions.config.needsKey)) return done();

    const segments = url.split('?')[0]!.split('/');
    const allowed = new Set(
      routes.filter(({ pattern }) => matches(pattern, segments)).map((route) => route.method),
    );
    if (!isUnrouted) allowed.add('GET').delete('HEAD');
    if (allowed.size === 0) return done();
    // The router passes over a route whose parameter is too long, and for a GET it then finds the catch-all.
    if (allowed.has(method)) return done(new HttpException('A name or id in the path is too long', 414));
    const allow = [...allowed].sort().join(', ');
    reply.header('allow', allow);
    done(new MethodNotAllowedException(`This path takes ${allow}, and not ${method}`));
  });
}
