import {
  applyDecorators,
  Delete,
  Get,
  HttpCode,
  Patch,
  Post,
  Put,
  type StreamableFile,
} from '@nestjs/common';
import { RouteConfig } from '@nestjs/platform-fastify';
import { ApiBearerAuth, ApiExtension, ApiOperation, ApiParam, ApiResponse, ApiTags } from '@nestjs/swagger';
import type { z } from 'zod';
import { AccessRule, ALLOWED, type Access } from '../auth/access.js';
import type { RouteLane } from '../heavy/lanes.js';
import type { JsonAs } from './body.js';
import type { FinishedJson } from './finished-json.js';
import { PROBLEM_RESPONSE } from './problems.js';

const METHODS = { GET: Get, POST: Post, PUT: Put, PATCH: Patch, DELETE: Delete };

type MediaType = `${string}/${string}`;

interface RouteOptions<Returns, OrFile> {
  access: Access;
  summary: string;
  description?: string;
  /** The JSON that it answers with, or another media type. Without it the answer is a 204. */
  returns?: Returns;
  /** It may stream that answer, or send it in another format. */
  orFile?: OrFile;
  status?: number;
  /** `file`: a list is given as a file's bytes. `bytes`: any JSON is given as `UnparsedJson`. */
  jsonAs?: JsonAs;
  /** The kind of heavy request that it is, of which a tenant may have only a few in hand. */
  lane?: RouteLane;
}

type Answer<Returns, OrFile> =
  | (Returns extends z.ZodType
      ? z.output<Returns> | FinishedJson<z.output<Returns>>
      : Returns extends MediaType
        ? string | StreamableFile
        : void)
  | (OrFile extends true ? StreamableFile : never);

/** A decorator that compiles only on a method that gives `Result`. */
type HandlerDecorator<Result> = <Handler extends (...inputs: never[]) => Result | Promise<Result>>(
  target: object,
  method: string | symbol,
  descriptor: TypedPropertyDescriptor<Handler>,
) => void;

const TAGS: Record<string, string> = {
  tenant: 'tenants',
  identity: 'sessions',
  sign: 'sessions',
  issued: 'reports',
  tariffs: 'reports',
};

/** The reference is grouped by resource. The few routes that are about the service itself stand together. */
function tagOf(path: string): string {
  const resource = /^\/v1\/(?!status$|me$)(\w+)/.exec(path)?.[1] ?? 'service';
  return TAGS[resource] ?? resource;
}

function pathParameters(path: string): MethodDecorator[] {
  return [...path.matchAll(/(\w+)s\/:(\w+)/g)].map(([, kind, name]) => {
    if (name!.endsWith('Id'))
      return ApiParam({ name: name!, type: 'string', description: `The ${name!.slice(0, -2)}'s id` });
    const what = name === 'profile' ? "The profile's name" : `The ${kind}'s ${name}`;
    const isFreeText = kind === 'device' || (name !== 'id' && name !== 'generation');
    return ApiParam({
      name: name!,
      type: 'string',
      description: isFreeText ? `${what}, percent-encoded` : what,
    });
  });
}

/** Declares a route, who may use it, and its entry in the OpenAPI document, so that none can be left out. */
export function Route<
  Returns extends z.ZodType | MediaType | undefined = undefined,
  OrFile extends true | undefined = undefined,
>(
  line: `${keyof typeof METHODS} /${string}`,
  options: RouteOptions<Returns, OrFile>,
): HandlerDecorator<Answer<Returns, OrFile>> {
  const [method, path] = line.split(' ') as [keyof typeof METHODS, string];
  const { access, summary, description, status = options.returns ? 200 : 204 } = options;
  const returns: z.ZodType | MediaType | undefined = options.returns;
  const roles = access === 'public' ? undefined : ALLOWED[access];
  const answer =
    typeof returns === 'string'
      ? { content: { [returns]: { schema: { type: 'string' } } } }
      : { standardSchema: returns };
  return applyDecorators(
    METHODS[method](path),
    HttpCode(status),
    AccessRule(access),
    RouteConfig({ needsKey: roles !== undefined, jsonAs: options.jsonAs, lane: options.lane }),
    ApiOperation({
      summary,
      description: [description, roles && `Keys: ${roles.join(', ')}.`].filter(Boolean).join('\n\n'),
    }),
    ApiTags(tagOf(path)),
    ...pathParameters(path),
    ApiResponse({ status, description: 'Success', ...answer }),
    ApiResponse(PROBLEM_RESPONSE),
    ...(roles ? [ApiBearerAuth(), ApiExtension('x-roles', roles)] : []),
  );
}
