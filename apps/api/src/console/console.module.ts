import fastifyStatic from '@fastify/static';
import { Module, NotFoundException, type OnModuleInit } from '@nestjs/common';
import { HttpAdapterHost } from '@nestjs/core';
import type { FastifyAdapter } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const BUILT = join(dirname(createRequire(import.meta.url).resolve('trimtab/package.json')), 'dist/console');

const PAGE_HEADERS = {
  'content-type': 'text/html; charset=utf-8',
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; '),
  'referrer-policy': 'no-referrer',
  'cache-control': 'no-cache',
};

/** A browser may open any of the console's addresses. A program that mistypes a path gets a problem document. */
function wantsPage({ url, headers }: FastifyRequest): boolean {
  if (/^\/(\?|$)/.test(url)) return true;
  return !/^\/(v1|assets)([/?]|$)/.test(url) && (headers.accept ?? '').includes('text/html');
}

/** Serves the built console. */
@Module({})
export class ConsoleModule implements OnModuleInit {
  constructor(private readonly host: HttpAdapterHost<FastifyAdapter>) {}

  onModuleInit(): void {
    const fastify = this.host.httpAdapter.getInstance();
    const isBuilt = existsSync(join(BUILT, 'index.html'));
    if (isBuilt) {
      // An asset's name holds the hash of its content.
      void fastify.register(fastifyStatic, {
        root: join(BUILT, 'assets'),
        prefix: '/assets/',
        decorateReply: false,
        index: false,
        immutable: true,
        maxAge: '365d',
      });
    }
    const servePage = async (request: FastifyRequest, reply: FastifyReply) => {
      if (!wantsPage(request)) {
        reply.callNotFound();
        return reply;
      }
      if (!isBuilt)
        throw new NotFoundException('The console is not built: run "npm run build" and start again');
      const page = await readFile(join(BUILT, 'index.html'));
      return reply.headers(PAGE_HEADERS).send(page);
    };
    // The first is a path that exists, so other methods get 405 there.
    for (const path of ['/', '/*']) fastify.get(path, servePage);
  }
}
