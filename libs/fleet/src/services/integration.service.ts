import { InputError } from '#calibration';
import { isObject, parseInput } from '#devices';
import { checkSettings, integrationSettingsSchema, warningsOf, type IntegrationSettings } from '#networks';
import { Inject, Injectable } from '@nestjs/common';
import { CONFIG, type ServiceConfig } from '../common/config.js';
import type { PageRequest } from '../common/paging.js';
import { checkTarget, guardOf } from '../common/webhook-target.js';
import type { EventOutcome } from '../entities/integration-event.entity.js';
import type { Integration } from '../entities/integration.entity.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { Service, type Caller } from './service.js';

export type IntegrationStatus = Awaited<ReturnType<typeof integrationStatus>>;

export async function integrationStatus(tx: FleetTransaction, integration: Integration) {
  const { id, settings } = integration;
  const [profile] = settings.profile === undefined ? [] : await tx.profiles.byNames([settings.profile]);
  return {
    integration,
    counters: await tx.integrationLog.counts(id),
    waitingDevices: await tx.links.countWaiting(id),
    connections: await tx.brokerSlots.connections(id),
    warnings: warningsOf(settings, profile?.settings, integration.registered),
  };
}

async function requireProfile(tx: FleetTransaction, { profile }: IntegrationSettings): Promise<void> {
  if (profile !== undefined && (await tx.profiles.byNames([profile])).length === 0)
    throw new InputError('profile', `${JSON.stringify(profile)} does not exist`);
}

/** Each given setting takes the place of the stored one, whole, so a credential never follows a changed address. */
function changed(stored: IntegrationSettings, change: unknown): IntegrationSettings {
  if (!isObject(change)) throw new InputError('body', 'must be an object');
  const given = Object.entries({ ...stored, ...change }).filter(([, value]) => value !== null);
  const settings = parseInput(integrationSettingsSchema, Object.fromEntries(given));
  if (settings.type !== stored.type)
    throw new InputError('type', 'cannot be changed: make another integration');
  return settings;
}

/** An admin's care of integrations. Their messages go through `NetworkService`. */
@Injectable()
export class IntegrationService extends Service {
  @Inject(CONFIG) private readonly config!: ServiceConfig;

  /** The key is given this once. */
  async create(caller: Caller, settings: IntegrationSettings) {
    await this.check(settings);
    return this.transact(caller, async (tx) => {
      await requireProfile(tx, settings);
      const integration = await tx.integrations.create(settings);
      await tx.brokerSlots.provide(integration.id, settings.broker?.connections ?? 0);
      const key = await tx.keys.createForIntegration(integration.id);
      const message = `Made ${settings.type} integration ${integration.id}`;
      await tx.audit.record(caller.actor, { action: 'integration.created', message });
      return { ...(await integrationStatus(tx, integration)), key };
    });
  }

  /** `change` holds the settings that are to differ, with null for one that goes back to its default. */
  async change(caller: Caller, id: string, change: unknown) {
    const { settings: seen } = await this.transact(caller, (tx) => tx.integrations.get(id));
    await this.check(changed(seen, change));
    return this.transact(caller, async (tx) => {
      const before = await tx.integrations.get(id, true);
      const after = { settings: changed(before.settings, change), revision: before.revision + 1 };
      if (after.settings.profile !== before.settings.profile) await requireProfile(tx, after.settings);
      await tx.integrations.save(before, after);
      await tx.brokerSlots.provide(before.id, after.settings.broker?.connections ?? 0);
      const message = `Set ${Object.keys(change as object).join(', ') || 'nothing'} of integration ${before.id}`;
      await tx.audit.record(caller.actor, { action: 'integration.changed', message });
      return integrationStatus(tx, { ...before, ...after });
    });
  }

  rotateKey(caller: Caller, id: string) {
    return this.transact(caller, async (tx) => {
      const integration = await tx.integrations.get(id, true);
      const key = await tx.keys.createForIntegration(integration.id);
      const message = `Replaced the key of integration ${integration.id}`;
      await tx.audit.record(caller.actor, { action: 'integration.key-rotated', message });
      return { ...(await integrationStatus(tx, integration)), key };
    });
  }

  list(caller: Caller, page: PageRequest) {
    return this.transact(caller, async (tx) => {
      const { items, next } = await tx.integrations.list(page);
      const statuses: IntegrationStatus[] = [];
      for (const integration of items) statuses.push(await integrationStatus(tx, integration));
      return { items: statuses, next };
    });
  }

  get(caller: Caller, id: string) {
    return this.transact(caller, async (tx) => integrationStatus(tx, await tx.integrations.get(id)));
  }

  events(caller: Caller, id: string, query: PageRequest & { outcome?: EventOutcome }) {
    return this.transact(caller, async (tx) =>
      tx.integrationLog.list((await tx.integrations.get(id)).id, query.outcome, query),
    );
  }

  delete(caller: Caller, id: string) {
    return this.transact(caller, async (tx) => {
      const integration = await tx.integrations.get(id);
      await tx.allowLongStatements();
      await tx.keys.deleteOfIntegration(integration.id);
      await tx.integrations.delete(integration.id);
      const message = `Deleted integration ${integration.id}`;
      await tx.audit.record(caller.actor, { action: 'integration.deleted', message });
    });
  }

  private async check(settings: IntegrationSettings): Promise<void> {
    checkSettings(settings);
    for (const name of ['api', 'broker'] as const) {
      const url = settings[name]?.url;
      if (url) await checkTarget(guardOf(this.config), new URL(url), `${name}.url`);
    }
  }
}
