import type { SlotKey } from '#fleet';
import { networkOf, type IntegrationSettings } from '#networks';
import { createHash } from 'node:crypto';

function digestOf(integrationId: string): string {
  return createHash('sha256').update(integrationId).digest('hex').slice(0, 14);
}

/** The same in every worker. Its 23 letters and digits are the most that every broker must accept. */
export function clientIdOf({ integrationId, slot }: SlotKey): string {
  return `trimtab${digestOf(integrationId)}${String(slot).padStart(2, '0')}`;
}

/** A single connection does without `$share`, which not every broker has. */
export function filtersOf(integrationId: string, settings: IntegrationSettings): string[] {
  const { scope, connections = 1 } = settings.broker ?? {};
  const share = connections > 1 ? `$share/trimtab${digestOf(integrationId)}/` : '';
  return networkOf(settings)
    .topics(scope)
    .map((filter) => share + filter);
}
