import { formatTime, KEY_BYTES, nameSchema } from '#devices';
import { SigningService } from '#fleet';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { ApiBody } from '@nestjs/swagger';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { MAX_ROWS, rowsOf } from '../http/body.js';
import { FlagField, HexField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { inlineSchema, PageQuery, pageSchema, rejectedSchema } from '../http/schemas.js';
import { presentSigningSecret, signingSecretSchema } from './signing.views.js';

class NewSigningSecret {
  @HexField(KEY_BYTES, {
    optional: true,
    description: 'Your own random bytes. Without it the service makes them.',
  })
  secret?: string;
}

class Retirement {
  @FlagField({
    optional: true,
    default: false,
    description: 'Retire it although devices have their keys from it',
  })
  force?: boolean;
}

const DEVICE_IDS = { schema: inlineSchema(z.object({ devices: z.array(nameSchema).max(MAX_ROWS) })) };

const holderSchema = z.object({
  device: z.string(),
  generation: z.int(),
  waiting: z.boolean().describe('It is not registered, or takes plain frames'),
});

const keySchema = z.object({
  device: z.string().describe('The id whose bytes the key is derived from'),
  key: z.string().describe('32 bytes, in hex'),
  signedUnder: z.int().describe('The generation that its updates are signed under, which may be another'),
});

@Controller()
export class SigningController {
  constructor(private readonly signing: SigningService) {}

  @Route('POST /v1/signing-secrets', {
    access: 'admin',
    summary: 'Add a secret that device keys are derived from',
    description: 'It is the next generation. Every device stays on the generation that it has.',
    returns: signingSecretSchema.pick({ generation: true, createdAt: true }).extend({
      secret: z.string().optional().describe('In hex, if the service made it; shown this once'),
    }),
    status: 201,
  })
  async createSigningSecret(@Who() caller: Caller, @Body() body: NewSigningSecret) {
    const own = body.secret ? Buffer.from(body.secret, 'hex') : undefined;
    const { generation, createdAtMs, secret } = await this.signing.create(caller, own);
    return { generation, createdAt: formatTime(createdAtMs)!, secret: secret?.toString('hex') };
  }

  @Route('GET /v1/signing-secrets', {
    access: 'admin',
    summary: 'List the generations, newest first, and count the devices on each',
    returns: pageSchema(signingSecretSchema),
  })
  async listSigningSecrets(@Who() caller: Caller) {
    return { items: (await this.signing.list(caller)).map(presentSigningSecret), next: null };
  }

  @Route('POST /v1/signing-secrets/:generation/keys', {
    access: 'admin',
    summary: 'Get the keys of devices, registered or not',
    description:
      'An id is taken to hold the first key that is fetched for it. A device that already takes signed frames stays on its generation.',
    returns: z.object({ keys: z.array(keySchema), rejected: rejectedSchema }),
  })
  @ApiBody(DEVICE_IDS)
  issueDeviceKeys(@Who() caller: Caller, @Param('generation') generation: string, @Body() body: unknown) {
    return this.signing.issueKeys(caller, generation, rowsOf(body, 'devices'));
  }

  @Route('GET /v1/signing-secrets/:generation/devices', {
    access: 'admin',
    summary: 'List the devices that have their keys from a secret',
    returns: pageSchema(holderSchema),
  })
  listKeyHolders(@Who() caller: Caller, @Param('generation') generation: string, @Query() page: PageQuery) {
    return this.signing.holders(caller, generation, page);
  }

  @Route('POST /v1/signing-secrets/:generation/devices', {
    access: 'admin',
    summary: 'Say that devices, registered or not, have been given their keys from this secret',
    description: 'Their updates are signed under it from the next pull on.',
    returns: z.object({
      accepted: z.int(),
      unregistered: z
        .array(z.string())
        .describe('The accepted ids that no device has yet, in case one is mistyped'),
      rejected: rejectedSchema,
    }),
  })
  @ApiBody(DEVICE_IDS)
  rekeyDevices(@Who() caller: Caller, @Param('generation') generation: string, @Body() body: unknown) {
    return this.signing.rekey(caller, generation, rowsOf(body, 'devices'));
  }

  @Route('POST /v1/signing-secrets/:generation/retire', {
    access: 'admin',
    summary: 'Erase a secret for good',
    description: 'The answer is a 409 while any device has its key from it, unless `force` is set.',
  })
  retireSigningSecret(
    @Who() caller: Caller,
    @Param('generation') generation: string,
    @Body() { force }: Retirement,
  ) {
    return this.signing.retire(caller, generation, force ?? false);
  }
}
