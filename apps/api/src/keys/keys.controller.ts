import { parseTimeMs } from '#devices';
import { KeyService, mapPage, ROLES, type Role } from '#fleet';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { ChoiceField, NameField, TimeField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { PageQuery, pageSchema } from '../http/schemas.js';
import { keySchema, presentKey } from './key.views.js';

class NewKey {
  @ChoiceField(ROLES) role!: Role;
  @NameField({ optional: true, description: "Confines a gateway key to this group's devices" })
  group?: string;
  @NameField({ optional: true, description: 'A label for people' }) name?: string;
  @TimeField({ optional: true, description: 'It works for ever unless this is given' }) expiresAt?: string;
}

@Controller()
export class KeysController {
  constructor(private readonly keys: KeyService) {}

  @Route('POST /v1/keys', {
    access: 'admin',
    summary: 'Make a key',
    returns: keySchema.extend({ key: z.string().describe('Shown this once') }),
    status: 201,
  })
  async createKey(@Who() caller: Caller, @Body() { role, group, name, expiresAt }: NewKey) {
    const expiresAtMs = expiresAt == null ? null : parseTimeMs(expiresAt, 'expiresAt');
    const { key, secret } = await this.keys.create(caller, { role, groupName: group, name, expiresAtMs });
    return { ...presentKey(key), key: secret };
  }

  @Route('GET /v1/keys', {
    access: 'admin',
    summary: 'List keys, without their secrets',
    returns: pageSchema(keySchema),
  })
  async listKeys(@Who() caller: Caller, @Query() page: PageQuery) {
    return mapPage(await this.keys.list(caller, page), presentKey);
  }

  @Route('GET /v1/keys/:id', {
    access: 'admin',
    summary: 'Read a key, without its secret',
    returns: keySchema,
  })
  async getKey(@Who() caller: Caller, @Param('id') id: string) {
    return presentKey(await this.keys.get(caller, id));
  }

  @Route('DELETE /v1/keys/:id', { access: 'admin', summary: 'Revoke a key at once' })
  revokeKey(@Who() caller: Caller, @Param('id') id: string) {
    return this.keys.revoke(caller, id);
  }
}
