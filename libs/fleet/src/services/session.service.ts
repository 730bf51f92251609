import { HOUR_MS, InputError } from '#calibration';
import { ConflictError } from '#control';
import { Inject, Injectable } from '@nestjs/common';
import { isDeepStrictEqual } from 'node:util';
import { SERVICE_ACTOR } from '../common/actor.js';
import { CONFIG, type ServiceConfig } from '../common/config.js';
import type { PageRequest } from '../common/paging.js';
import { checkTarget, guardOf } from '../common/webhook-target.js';
import { actorOfPerson, PERSON_ROLES, type Person } from '../entities/api-key.entity.js';
import type { IdentityProvider, ProviderSettings } from '../entities/identity-provider.entity.js';
import { Service, type Caller } from './service.js';

/** The settings that decide who gets which role. A session must not outlive them. */
const grantsOf = ({ issuer, clientId, groupsClaim, roles }: ProviderSettings) => ({
  issuer,
  clientId,
  groupsClaim,
  roles,
});

const ended = (sessions: number) => `${sessions} ${sessions === 1 ? 'session was' : 'sessions were'} ended`;

/** A tenant's identity provider, and the sessions of the people whom it has vouched for. */
@Injectable()
export class SessionService extends Service {
  @Inject(CONFIG) private readonly config!: ServiceConfig;

  provider(tenantId: number) {
    return this.transact({ tenantId, actor: SERVICE_ACTOR, group: null }, (tx) => tx.provider.find());
  }

  /** An absent secret stays as it is, unless it would then be sent to another issuer. */
  async setProvider(caller: Caller, settings: ProviderSettings, secret: string | null | undefined) {
    const issuer = new URL(settings.issuer);
    if (issuer.protocol !== 'https:' && !this.config.allowPrivateWebhooks)
      throw new InputError('issuer', 'must be an https address');
    await checkTarget(guardOf(this.config), issuer, 'issuer');
    return this.transact(caller, async (tx) => {
      const before = await tx.provider.find(true);
      if (secret === undefined && before?.clientSecret && before.settings.issuer !== settings.issuer)
        throw new InputError('clientSecret', 'must be given again when the issuer changes');
      const clientSecret = secret === undefined ? (before?.clientSecret ?? null) : secret;
      const provider = { tenantId: caller.tenantId, settings, clientSecret };
      await tx.provider.save(provider);
      const keepsSessions = !before || isDeepStrictEqual(grantsOf(before.settings), grantsOf(settings));
      const ending = keepsSessions ? '' : `; ${ended(await tx.keys.endAllSessions())}`;
      await tx.audit.record(caller.actor, {
        action: 'identity-provider.set',
        message: `People sign in through ${settings.issuer}, with the roles ${JSON.stringify(settings.roles)}${ending}`,
      });
      return provider;
    });
  }

  deleteProvider(caller: Caller) {
    return this.transact(caller, async (tx) => {
      if (!(await tx.provider.find(true))) return;
      await tx.provider.delete();
      await tx.audit.record(caller.actor, {
        action: 'identity-provider.deleted',
        message: `Removed the identity provider; ${ended(await tx.keys.endAllSessions())}`,
      });
    });
  }

  /** For a person whom `provider` has just vouched for. Gives nothing if none of their groups has a role. */
  begin({ tenantId, settings }: IdentityProvider, person: Person, groups: readonly string[]) {
    const actor = actorOfPerson(person);
    return this.transact({ tenantId, actor, group: null }, async (tx) => {
      if (!isDeepStrictEqual((await tx.provider.find(true))?.settings, settings))
        throw new ConflictError('The sign-in settings have just changed. Sign in again.');
      const role = PERSON_ROLES.find((each) => settings.roles[each]?.some((name) => groups.includes(name)));
      if (!role) {
        const message = `Was refused: the claim "${settings.groupsClaim}" names no group that has a role`;
        await tx.audit.record(actor, { action: 'session.refused', message });
        return undefined;
      }
      const expiresAtMs = Date.now() + Math.round(settings.sessionHours * HOUR_MS);
      await tx.audit.record(actor, { action: 'session.begun', message: `Signed in as ${role}` });
      return tx.keys.createSession({ role, person, expiresAtMs });
    });
  }

  list(caller: Caller, page: PageRequest) {
    return this.transact(caller, (tx) => tx.keys.listSessions(page));
  }

  end(caller: Caller, id: string) {
    return this.transact(caller, async (tx) => {
      const owner = actorOfPerson((await tx.keys.endSession(id)).person);
      const message = owner.id === caller.actor.id ? 'Signed out' : `Ended a session of ${owner.name}`;
      await tx.audit.record(caller.actor, { action: 'session.ended', message });
    });
  }
}
