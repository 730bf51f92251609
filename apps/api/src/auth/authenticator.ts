import { actorOfKey, CONFIG, hashOf, TenantDirectory, type KeyInUse, type ServiceConfig } from '#fleet';
import {
  HttpException,
  Inject,
  Injectable,
  PayloadTooLargeException,
  UnauthorizedException,
} from '@nestjs/common';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import type { Caller } from './caller.js';
import { RateLimiter } from './rate-limiter.js';

const ANONYMOUS_BODY_BYTES = 16 * 2 ** 10;

/** Anybody can post to the sign-in routes, so those read only a small body whose size is known beforehand. */
function checkAnonymousBody({ method, headers, routeOptions }: FastifyRequest): void {
  if (method !== 'POST' || routeOptions.config.needsKey !== false) return;
  const isSizeHidden = (headers['transfer-encoding'] ?? headers['content-encoding']) !== undefined;
  if (isSizeHidden || Number(headers['content-length']) > ANONYMOUS_BODY_BYTES)
    throw new PayloadTooLargeException(
      `This route takes an unpacked body with a Content-Length of up to ${ANONYMOUS_BODY_BYTES} bytes`,
    );
}

@Injectable()
export class Authenticator {
  constructor(
    private readonly directory: TenantDirectory,
    private readonly limiter: RateLimiter,
    @Inject(CONFIG) private readonly config: ServiceConfig,
  ) {}

  /** A hook and not a guard, so that no body is read for a caller without a key or over its limit. */
  attachTo(fastify: FastifyInstance): void {
    fastify.decorateRequest('caller');
    fastify.addHook('onRequest', async (request, reply) => {
      if (!request.routeOptions.config.needsKey) return checkAnonymousBody(request);
      const identity = await this.identify(request);
      request.caller = typeof identity === 'string' ? identity : await this.admit(identity, request, reply);
    });
  }

  private async identify(request: FastifyRequest): Promise<KeyInUse | 'root' | 'metrics'> {
    const secret = /^Bearer +(\S+) *$/i.exec(request.headers.authorization ?? '')?.[1];
    if (!secret) throw new UnauthorizedException('Send a key in the header "Authorization: Bearer KEY"');
    const key = await this.directory.findKey(secret);
    if (key) return key;
    const { rootKey, metricsKey } = this.config;
    if (await this.directory.isRootKey(secret, rootKey)) return 'root';
    if (metricsKey !== undefined && hashOf(secret).equals(hashOf(metricsKey))) return 'metrics';
    throw new UnauthorizedException('The key is unknown, revoked or expired');
  }

  private async admit(key: KeyInUse, request: FastifyRequest, reply: FastifyReply): Promise<Caller> {
    request.tenant = key.tenant;
    const waitS = await this.limiter.waitS(key);
    if (waitS === 0) return { tenantId: key.tenantId, actor: actorOfKey(key), group: key.groupName, key };
    reply.header('retry-after', waitS);
    throw new HttpException(
      `The tenant's requests for this minute are used up. Try again in ${waitS} s.`,
      429,
    );
  }
}

declare module 'fastify' {
  interface FastifyContextConfig {
    needsKey?: boolean;
  }
}
