import { mapInSlices, mapPage, presentUpdate, UpdateService, type NamedUpdate } from '#fleet';
import { Body, Controller, Query } from '@nestjs/common';
import { ApiBody, getSchemaPath } from '@nestjs/swagger';
import { z } from 'zod';
import { ALLOWED } from '../auth/access.js';
import { Who, type Caller } from '../auth/caller.js';
import { rowsOf } from '../http/body.js';
import { IntField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { DevicePageQuery, pageSchema, rejectedSchema } from '../http/schemas.js';
import { updateSchema } from '../updates/update.views.js';

class PullQuery extends DevicePageQuery {
  @IntField(1, 1000, { optional: true, default: 1000, description: 'The most items on a page' })
  override limit: number = 1000;
}

const framedSchema = updateSchema
  .pick({ id: true, device: true, version: true, shiftWindow: true })
  .extend({
    frames: z
      .array(z.string())
      .describe("In hex, in the form that the profile's `frames` sets. A viewer gets no signed frames."),
  })
  .meta({ id: 'FramedUpdate' });

const unframedSchema = updateSchema
  .pick({ id: true, device: true, version: true })
  .extend({ message: z.string().describe('Why it has no frames, and what to do') })
  .meta({ id: 'UnframedUpdate' });

/** Only a role that can acknowledge an update puts it in doubt by listing it. */
const onlyLooks = ({ key }: Caller) => !ALLOWED.deliver.some((role) => role === key.role);

function presentFrames(
  { id, device, version, config }: NamedUpdate,
  frames: Uint8Array[],
): z.infer<typeof framedSchema> {
  return {
    id,
    device,
    version,
    shiftWindow: config.shiftWindow,
    frames: frames.map((frame) => Buffer.from(frame).toString('hex')),
  };
}

@Controller()
export class OtaController {
  constructor(private readonly updates: UpdateService) {}

  @Route('GET /v1/ota/updates', {
    access: 'pull',
    summary: "Pull each device's one due update",
    description:
      'An update is listed until it is acked, replaced, withdrawn or timed out. Once listed it is in doubt, and no ' +
      "further shift goes out until it is answered. A viewer's request only looks, and puts nothing in doubt.",
    returns: pageSchema(updateSchema),
  })
  async pullUpdates(@Who() caller: Caller, @Query() query: PullQuery) {
    const due = await this.updates.pull(caller, query, onlyLooks(caller));
    return mapPage(due, (update) => presentUpdate(update, update.device));
  }

  @Route('POST /v1/ota/acks', {
    access: 'deliver',
    summary: 'Say what became of updates',
    description: 'A repeated or late ack is accepted and harmless.',
    returns: z.object({ accepted: z.int(), rejected: rejectedSchema }),
  })
  @ApiBody({ schema: { $ref: getSchemaPath('Acks') } })
  postAcks(@Who() caller: Caller, @Body() body: unknown) {
    return this.updates.acknowledge(caller, rowsOf(body, 'acks'));
  }

  @Route('GET /v1/ota/updates/frames', {
    access: 'pull',
    summary: "Pull each device's one due update in binary form, for narrow links",
    description:
      'A pull like `GET /v1/ota/updates`: what is listed is in doubt until it is acked by its `id`.',
    returns: pageSchema(framedSchema).extend({
      unframed: z
        .array(unframedSchema)
        .describe('Due updates of this page that cannot be framed. They are not put in doubt.'),
    }),
  })
  async pullFrames(@Who() caller: Caller, @Query() query: PullQuery) {
    const { framed, unframed, next } = await this.updates.pullFrames(caller, query, onlyLooks(caller));
    return {
      items: await mapInSlices(framed, ({ update, frames }) => presentFrames(update, frames)),
      unframed: unframed.map(({ update: { id, device, version }, error: { message } }) => ({
        id,
        device,
        version,
        message,
      })),
      next,
    };
  }
}
