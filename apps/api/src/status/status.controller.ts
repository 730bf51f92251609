import { formatTime, timeSchema } from '#devices';
import {
  CONFIG,
  FAULT_WORDS,
  faultOf,
  ROLES,
  type Role,
  TenantDirectory,
  TenantService,
  trialQueueOf,
  type ServiceConfig,
} from '#fleet';
import { Controller, Inject, Res, ServiceUnavailableException } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { Route } from '../http/route.js';
import { personSchema } from '../people/people.views.js';

/** A frozen database keeps its connections open, and would never say no. */
const READY_WITHIN_MS = 3000;

const okSchema = z.object({ status: z.literal('ok') });
const statusSchema = z.object({
  pendingDevices: z
    .int()
    .describe('Devices that the workers have yet to act on. At 0, calibrations and updates are current.'),
});
const meSchema = z.object({
  keyId: z.string(),
  role: z.enum(ROLES),
  person: personSchema.nullable().describe('Null unless the key is that of a session'),
  expiresAt: timeSchema.nullable(),
  tenant: z.object({ id: z.string(), name: z.string(), zone: z.string().nullable() }),
});

@Controller()
export class StatusController {
  constructor(
    private readonly directory: TenantDirectory,
    private readonly tenant: TenantService,
    @Inject(CONFIG) private readonly config: ServiceConfig,
  ) {}

  @Route('GET /healthz', { access: 'public', summary: 'The process is alive', returns: okSchema })
  getHealth(@Res({ passthrough: true }) reply: FastifyReply): z.infer<typeof okSchema> {
    // Tells `trimtab health` that this process has a worker, and where to send it a job.
    if (this.config.hasWorker) reply.header('trimtab-worker', trialQueueOf(this.config.workerName));
    return { status: 'ok' };
  }

  @Route('GET /readyz', { access: 'public', summary: 'The service can take requests', returns: okSchema })
  async getReadiness(): Promise<z.infer<typeof okSchema>> {
    const checked = this.directory.ping().then(
      () => undefined,
      (error: unknown) => faultOf(error) ?? 'away',
    );
    const fault = await Promise.race([checked, sleep(READY_WITHIN_MS, 'away' as const, { ref: false })]);
    if (fault) throw new ServiceUnavailableException(FAULT_WORDS[fault].began);
    return { status: 'ok' };
  }

  @Route('GET /v1/status', {
    access: 'read',
    summary: "How much of the tenant's work is waiting",
    returns: statusSchema,
  })
  async getStatus(@Who() caller: Caller) {
    return { pendingDevices: await this.tenant.countPending(caller) };
  }

  @Route('GET /v1/me', { access: 'read', summary: 'Whose key this is', returns: meSchema })
  async getMe(@Who() caller: Caller) {
    const { publicId: id, name, zone } = await this.tenant.get(caller);
    const { id: keyId, role, person, expiresAtMs } = caller.key;
    return {
      keyId,
      role: role as Role,
      person,
      expiresAt: formatTime(expiresAtMs),
      tenant: { id, name, zone },
    };
  }
}
