import type { ApiKey } from '#fleet';
import { ForbiddenException, Injectable, type CanActivate, type ExecutionContext } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import type { FastifyRequest } from 'fastify';

/** Who may use a route. The root key manages tenants and sees nothing of their fleets. */
export const ALLOWED = {
  root: ['root'],
  metrics: ['root', 'metrics'],
  admin: ['admin'],
  operate: ['admin', 'operator'],
  read: ['admin', 'operator', 'viewer'],
  deliver: ['admin', 'gateway'],
  events: ['admin', 'integration'],
  pull: ['admin', 'operator', 'viewer', 'gateway'],
  'any-key': ['root', 'admin', 'operator', 'viewer', 'gateway'],
} satisfies Record<string, (ApiKey['role'] | 'root' | 'metrics')[]>;

export type Access = keyof typeof ALLOWED | 'public';

export const AccessRule = Reflector.createDecorator<Access>();

/** Refuses whatever a route has not allowed, so one that declares nothing is closed. */
@Injectable()
export class AccessGuard implements CanActivate {
  constructor(private readonly reflector: Reflector) {}

  canActivate(context: ExecutionContext): boolean {
    const access = this.reflector.get<Access | undefined>(AccessRule, context.getHandler());
    if (access === 'public') return true;
    const { caller } = context.switchToHttp().getRequest<FastifyRequest>();
    const role = typeof caller === 'string' ? caller : caller?.key.role;
    const allowed: string[] = access ? ALLOWED[access] : [];
    if (role && allowed.includes(role)) return true;
    throw new ForbiddenException(`This route takes a key of role ${allowed.join(' or ')}, not ${role}`);
  }
}
