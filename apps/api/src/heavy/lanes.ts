// Bounds how many heavy requests of one tenant are in hand at once, and with that their memory and their connections.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { askerOf } from './asker.js';
import { Turns, type EndTurn } from './turns.js';

export const BODY_BYTES = { medium: 16 * 2 ** 10, large: 256 * 2 ** 10, huge: 2 * 2 ** 20 };

/** How many requests of each kind a tenant may have in hand. */
const AT_ONCE = { medium: 16, large: 2, huge: 1, import: 2, report: 3 };
const WAITING = { backlog: 100, maxWaitMs: 120_000 };
/** Gateways send medium bodies in numbers, and each is soon done. */
const MEDIUM_WAITING = { backlog: 400, maxWaitMs: 5000 };
/** A sender that takes longer over its body gives up its turn, and takes another when the body is there. */
const SLOW_SENDER_MS = 2000;

type Lane = keyof typeof AT_ONCE;

/** The lanes that a route can name. The others go by the size of the body. */
export type RouteLane = Extract<Lane, 'import' | 'report'>;

function laneOf({ routeOptions: { config } }: FastifyRequest, bodyBytes: number): Lane | undefined {
  if (config.lane === 'report') return config.lane;
  if (bodyBytes <= BODY_BYTES.large) return bodyBytes > BODY_BYTES.medium ? 'medium' : undefined;
  return config.lane ?? (bodyBytes > BODY_BYTES.huge ? 'huge' : 'large');
}

/** A request's hold on a lane, which ends with its answer. */
class Place {
  private held?: { lane: Lane; end: EndTurn };
  private slowSender?: NodeJS.Timeout;

  constructor(
    private readonly turnsOf: (lane: Lane) => Turns,
    private readonly reply: FastifyReply,
  ) {}

  /** A large body stays unread until its turn, and costs no memory. Medium ones come over many slow links at once. */
  async beforeBody(declaredBytes: number): Promise<void> {
    if (laneOf(this.reply.request, declaredBytes) !== 'medium') await this.withBody(declaredBytes);
    if (this.held && declaredBytes > 0) this.slowSender = setTimeout(() => this.leave(), SLOW_SENDER_MS);
  }

  /** For a body that has arrived. Only now may its size be known. */
  async withBody(bytes: number): Promise<void> {
    clearTimeout(this.slowSender);
    const lane = laneOf(this.reply.request, bytes);
    if (!lane || lane === this.held?.lane) return;
    this.leave();
    const { tenant, gone } = askerOf(this.reply);
    const end = await this.turnsOf(lane).take(tenant, gone);
    this.held = { lane, end };
    if (gone.aborted) end();
    gone.addEventListener('abort', end);
  }

  leave(): void {
    clearTimeout(this.slowSender);
    this.held?.end();
    this.held = undefined;
  }
}

export function keepToLanes(fastify: FastifyInstance): void {
  const lanes = new Map(
    Object.entries(AT_ONCE).map(([lane, each]) => [
      lane,
      new Turns({ ...(lane === 'medium' ? MEDIUM_WAITING : WAITING), inAll: Infinity, each }),
    ]),
  );
  const turnsOf = (lane: Lane) => lanes.get(lane)!;
  fastify.decorateRequest('place');
  fastify.addHook('preParsing', async (request, reply) => {
    request.place = new Place(turnsOf, reply);
    await request.place.beforeBody(Number(request.headers['content-length'] ?? 0));
  });
  // A slow reader keeps no turn, except in an import, whose work goes on while it answers.
  fastify.addHook('onSend', (request, _reply, _payload, done) => {
    if (request.routeOptions.config.lane !== 'import') request.place?.leave();
    done();
  });
}

declare module 'fastify' {
  interface FastifyRequest {
    place?: Place;
  }
  interface FastifyContextConfig {
    lane?: RouteLane;
  }
}
