import { InputError } from '#calibration';
import { EVENT_OUTCOMES, IntegrationService, mapPage, NetworkService, type IntegrationEvent } from '#fleet';
import { integrationSettingsSchema, type IntegrationSettings } from '#networks';
import { Body, Controller, ForbiddenException, Param, Query } from '@nestjs/common';
import { ApiBody } from '@nestjs/swagger';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { refuseFile, UnparsedJson } from '../http/body.js';
import { ChoiceField } from '../http/fields.js';
import { parseJson } from '../http/json.js';
import { Route } from '../http/route.js';
import { PageQuery, pageSchema } from '../http/schemas.js';
import {
  eventSchema,
  integrationSchema,
  integrationWithKeySchema,
  outcomeSchema,
  presentEvent,
  presentIntegration,
} from './integration.views.js';

class EventsQuery extends PageQuery {
  @ChoiceField(EVENT_OUTCOMES, { optional: true, description: 'Only those with this outcome' })
  outcome?: IntegrationEvent['outcome'];
}

const postedQuerySchema = z.object({
  event: z.string().optional().describe("ChirpStack's type of event"),
  topic: z.string().optional().describe('For the type `mqtt`: the topic of the message'),
});

const ANY_OBJECT = { type: 'object', additionalProperties: true } as const;

/** JSON is taken under any media type, since a server's headers are not always its user's to set. */
async function parsed(body: unknown): Promise<unknown> {
  const bytes = body instanceof UnparsedJson ? body.json : (body as Uint8Array | undefined);
  if (!bytes?.length) throw new InputError('body', 'is empty');
  return parseJson(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
}

@Controller()
export class IntegrationsController {
  constructor(
    private readonly integrations: IntegrationService,
    private readonly networks: NetworkService,
  ) {}

  @Route('POST /v1/integrations', {
    access: 'admin',
    summary: 'Connect a LoRaWAN network server or an MQTT broker',
    returns: integrationWithKeySchema,
    status: 201,
  })
  async createIntegration(
    @Who() caller: Caller,
    @Body({ schema: integrationSettingsSchema }) settings: IntegrationSettings,
  ) {
    const made = await this.integrations.create(caller, settings);
    return { ...presentIntegration(made), key: made.key };
  }

  @Route('GET /v1/integrations', {
    access: 'read',
    summary: 'List integrations',
    returns: pageSchema(integrationSchema),
  })
  async listIntegrations(@Who() caller: Caller, @Query() page: PageQuery) {
    return mapPage(await this.integrations.list(caller, page), presentIntegration);
  }

  @Route('GET /v1/integrations/:id', {
    access: 'read',
    summary: "Read an integration's settings and counters",
    returns: integrationSchema,
  })
  async getIntegration(@Who() caller: Caller, @Param('id') id: string) {
    return presentIntegration(await this.integrations.get(caller, id));
  }

  @Route('PATCH /v1/integrations/:id', {
    access: 'admin',
    summary: "Change an integration's settings",
    description:
      'Takes any setting of a new integration but `type`. Each takes the place of the stored one as a whole, so ' +
      '`api` and `broker` need their credentials again. Null removes a setting, or gives it its default.',
    returns: integrationSchema,
  })
  @ApiBody({ schema: ANY_OBJECT })
  async changeIntegration(@Who() caller: Caller, @Param('id') id: string, @Body() change: unknown) {
    refuseFile(change);
    return presentIntegration(await this.integrations.change(caller, id, change));
  }

  @Route('POST /v1/integrations/:id/rotate-key', {
    access: 'admin',
    summary: 'Give an integration a new key; the old one stops at once',
    returns: integrationWithKeySchema,
  })
  async rotateIntegrationKey(@Who() caller: Caller, @Param('id') id: string) {
    const rotated = await this.integrations.rotateKey(caller, id);
    return { ...presentIntegration(rotated), key: rotated.key };
  }

  @Route('DELETE /v1/integrations/:id', {
    access: 'admin',
    summary: 'Delete an integration with its key and its log; its devices stay',
  })
  deleteIntegration(@Who() caller: Caller, @Param('id') id: string) {
    return this.integrations.delete(caller, id);
  }

  @Route('POST /v1/integrations/:id/events', {
    access: 'events',
    summary: "Take one event, as the network server's webhook sends it",
    description:
      'A 200 means committed, or understood and of no use. Repeats and events out of order are harmless.',
    returns: z.object({ outcome: outcomeSchema, detail: z.string() }),
    jsonAs: 'bytes',
  })
  @ApiBody({ schema: ANY_OBJECT })
  async postEvent(
    @Who() caller: Caller,
    @Param('id') id: string,
    @Query({ schema: postedQuerySchema }) { event, topic }: z.infer<typeof postedQuerySchema>,
    @Body() bytes: unknown,
  ) {
    if (caller.key.role === 'integration' && caller.key.id !== id.toLowerCase()) {
      await this.integrations.get(caller, id);
      throw new ForbiddenException('The key is that of another integration');
    }
    const integration = { tenantId: caller.tenantId, id };
    const body = await parsed(bytes).catch(async (error: Error) => {
      const advice = Buffer.isBuffer(bytes) ? '. The server must send JSON, not Protobuf' : '';
      await this.networks.receive(integration, { refusal: `Malformed: ${error.message}${advice}` });
      throw error;
    });
    const { outcome, detail } = await this.networks.receive(integration, { body, event, topic });
    return { outcome, detail };
  }

  @Route('GET /v1/integrations/:id/events', {
    access: 'read',
    summary: "An integration's last events, newest first",
    description: 'The last 100 of each outcome are kept.',
    returns: pageSchema(eventSchema),
  })
  async listEvents(@Who() caller: Caller, @Param('id') id: string, @Query() query: EventsQuery) {
    return mapPage(await this.integrations.events(caller, id, query), presentEvent);
  }
}
