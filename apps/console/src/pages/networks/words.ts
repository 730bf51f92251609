import type { Schemas } from '#client';

export type Integration = Schemas['Integration'];
export type Outcome = Schemas['IntegrationEvent']['outcome'];

export const TYPES: Record<Integration['type'], string> = {
  chirpstack: 'ChirpStack',
  'things-stack': 'The Things Stack',
  mqtt: 'MQTT broker',
};

export const OUTCOMES: Record<Outcome, string> = {
  stored: 'Stored',
  duplicate: 'Duplicate',
  ignored: 'Ignored',
  partial: 'Partly stored',
  dropped: 'Dropped',
  queued: 'Downlink queued',
  withdrawn: 'Downlink withdrawn',
  held: 'Downlink held back',
  failed: 'Downlink failed',
};

export const nameOf = ({ name, type, id }: Integration) => name ?? `${TYPES[type]} ${id.slice(-6)}`;

export const eventsUrlOf = ({ id }: Pick<Integration, 'id'>) =>
  `${location.origin}/v1/integrations/${id}/events`;
