import { formatTime, timeSchema } from '#devices';
import { CONNECTION_STATES, EVENT_OUTCOMES, type IntegrationEvent, type IntegrationStatus } from '#fleet';
import { shownSettingsSchema, TIME_SOURCES } from '#networks';
import { z } from 'zod';

export const outcomeSchema = z
  .enum(EVENT_OUTCOMES)
  .describe(
    'Of a message: `stored`, `duplicate`, `ignored` (of no use), `partial` (some of it was refused) or `dropped`. ' +
      'Of downlinks: `queued`, `withdrawn`, `held` or `failed`',
  );

const connectionSchema = z
  .object({
    state: z.enum(CONNECTION_STATES).describe('A `failed` one is tried again. `unserved`: no worker has it'),
    since: timeSchema.describe('Wall time'),
    error: z.string().nullable().describe('Why it failed, or what a connected one lacks'),
  })
  .meta({ id: 'BrokerConnection' });

export const integrationSchema = z
  .object({
    id: z.string(),
    ...shownSettingsSchema.shape,
    createdAt: timeSchema,
    registeredDevices: z.int().describe('How many devices it has registered'),
    waitingDevices: z.int().describe('Devices whose downlinks the workers have yet to see to'),
    counters: z
      .object(Object.fromEntries(EVENT_OUTCOMES.map((outcome) => [outcome, z.int()])))
      .describe('Its events since it was made, by outcome'),
    connections: z.array(connectionSchema).describe('To its broker; empty without one'),
    warnings: z.array(z.string()),
  })
  .meta({ id: 'Integration', description: 'Its credentials are never shown' });

export const integrationWithKeySchema = integrationSchema.extend({
  key: z.string().describe("Posts this integration's events and does nothing else; shown this once"),
});

export const eventSchema = z
  .object({
    id: z.string(),
    integration: z.string(),
    createdAt: timeSchema.describe('Wall time'),
    outcome: outcomeSchema,
    device: z.string().nullable(),
    detail: z.string().describe('What was done, or why not'),
    uplinkAt: timeSchema.nullable().describe('The true time that a LoRaWAN uplink was given'),
    timeSource: z
      .enum(TIME_SOURCES)
      .nullable()
      .describe(
        "Of that time: a gateway's GPS that agrees with the server, the server's clock, or one that could not be checked",
      ),
  })
  .meta({ id: 'IntegrationEvent' });

export function presentIntegration(status: IntegrationStatus): z.infer<typeof integrationSchema> {
  const { integration, counters, waitingDevices, warnings } = status;
  return {
    id: integration.id,
    ...shownSettingsSchema.parse(integration.settings),
    createdAt: formatTime(integration.createdAtMs)!,
    registeredDevices: integration.registered,
    waitingDevices,
    counters,
    connections: status.connections.map(({ state, sinceMs, error }) => ({
      state,
      since: formatTime(sinceMs)!,
      error,
    })),
    warnings,
  };
}

export function presentEvent(event: IntegrationEvent): z.infer<typeof eventSchema> {
  const { id, integrationId, outcome, device, detail, timeSource } = event;
  return {
    id,
    integration: integrationId,
    createdAt: formatTime(event.createdAtMs)!,
    outcome,
    device,
    detail,
    uplinkAt: formatTime(event.uplinkAtMs),
    timeSource,
  };
}
