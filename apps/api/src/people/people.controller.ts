import { InputError } from '#calibration';
import { ConflictError } from '#control';
import { mapPage, SessionService } from '#fleet';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { Asking, type Asker } from '../heavy/asker.js';
import { NameField, TextField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { PageQuery, pageSchema } from '../http/schemas.js';
import {
  presentProvider,
  presentSession,
  providerSchema,
  providerSettingsSchema,
  sessionSchema,
} from './people.views.js';
import { SignIn } from './sign-in.js';

const providerBodySchema = providerSettingsSchema.extend({
  clientSecret: z
    .string()
    .regex(/^[ -~]{1,1000}$/, 'must be 1 to 1000 ASCII characters')
    .nullish()
    .meta({
      writeOnly: true,
      description: 'If absent, the stored one stays. Null makes it a public client.',
    }),
});

class SignInStart {
  @NameField({ example: 'northgrid' }) organisation!: string;
}

class SignInAnswer extends SignInStart {
  @TextField({ description: 'As the first step gave it' }) verifier!: string;
  @TextField({ description: 'The whole address to which the provider sent the browser back' })
  returnedTo!: string;
}

@Controller()
export class PeopleController {
  constructor(
    private readonly sessions: SessionService,
    private readonly signIn: SignIn,
  ) {}

  @Route('GET /v1/identity-provider', {
    access: 'admin',
    summary: "The tenant's OpenID Connect provider, without its secret",
    returns: z.object({ provider: providerSchema.nullable() }),
  })
  async getIdentityProvider(@Who() caller: Caller) {
    const provider = await this.sessions.provider(caller.tenantId);
    return { provider: provider ? presentProvider(provider) : null };
  }

  @Route('PUT /v1/identity-provider', {
    access: 'admin',
    summary: 'Let people sign in through an OpenID Connect provider',
    description: 'A change of `issuer`, `clientId`, `groupsClaim` or `roles` ends every session.',
    returns: z.object({ provider: providerSchema }),
  })
  async putIdentityProvider(
    @Who() caller: Caller,
    @Body({ schema: providerBodySchema }) { clientSecret, ...settings }: z.infer<typeof providerBodySchema>,
  ) {
    return { provider: presentProvider(await this.sessions.setProvider(caller, settings, clientSecret)) };
  }

  @Route('DELETE /v1/identity-provider', {
    access: 'admin',
    summary: 'Remove the provider, and end every session',
  })
  deleteIdentityProvider(@Who() caller: Caller) {
    return this.sessions.deleteProvider(caller);
  }

  @Route('POST /v1/sign-in/begin', {
    access: 'public',
    summary: 'The first step of signing in: where to send the browser',
    returns: z.object({
      authorizationUrl: z.string(),
      redirectUri: z.string().describe('Where the provider will send the browser back to'),
      verifier: z.string().describe('A secret to keep for the second step'),
    }),
  })
  beginSignIn(@Body() { organisation }: SignInStart, @Asking() asker: Asker) {
    return this.signIn.begin(organisation, asker);
  }

  @Route('POST /v1/sign-in/finish', {
    access: 'public',
    summary: "The second step of signing in: trade the provider's answer for a session",
    returns: sessionSchema.extend({ key: z.string().describe('Used as any other key; shown this once') }),
    status: 201,
  })
  async finishSignIn(@Body() { organisation, verifier, returnedTo }: SignInAnswer, @Asking() asker: Asker) {
    if (!URL.canParse(returnedTo)) throw new InputError('returnedTo', 'must be an address');
    const { key, secret } = await this.signIn.finish(organisation, verifier, new URL(returnedTo), asker);
    return { ...presentSession(key), key: secret };
  }

  @Route('POST /v1/sign-out', { access: 'read', summary: "End the caller's own session" })
  signOut(@Who() caller: Caller) {
    if (!caller.key.person) throw new ConflictError('This is a key and not a session: an admin revokes it');
    return this.sessions.end(caller, caller.key.id);
  }

  @Route('GET /v1/sessions', {
    access: 'admin',
    summary: 'Who is signed in, newest first',
    returns: pageSchema(sessionSchema),
  })
  async listSessions(@Who() caller: Caller, @Query() page: PageQuery) {
    return mapPage(await this.sessions.list(caller, page), presentSession);
  }

  @Route('DELETE /v1/sessions/:id', { access: 'admin', summary: 'End a session at once' })
  endSession(@Who() caller: Caller, @Param('id') id: string) {
    return this.sessions.end(caller, id);
  }
}
