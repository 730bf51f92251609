import { chirpstack } from './chirpstack/index.js';
import { trimtabTopics } from './mqtt/index.js';
import type { Network } from './network.js';
import type { IntegrationSettings } from './settings.js';
import { thingsStack } from './things-stack/index.js';

const NETWORKS = { chirpstack, 'things-stack': thingsStack, trimtab: trimtabTopics };

/** Whose messages an integration gets, whether by webhook or through a broker. */
export function networkOf({ type, broker }: IntegrationSettings): Network {
  return NETWORKS[type === 'mqtt' ? (broker?.topics ?? 'trimtab') : type];
}

export function sendsDownlinks({ api, broker, downlinksPerDay }: IntegrationSettings): boolean {
  return (api ?? broker) !== undefined && downlinksPerDay > 0;
}
