import { DEVICE_PORT, nameSchema, READINGS } from '#devices';
import { z } from 'zod';

const INTEGRATION_TYPES = ['chirpstack', 'things-stack', 'mqtt'] as const;
export const CLOCK_SYNC_PORT = 202;

function addressSchema(protocols: string[], example: string) {
  const isAddress = (text: string) => {
    const url = URL.canParse(text) ? new URL(text) : undefined;
    return url !== undefined && protocols.includes(url.protocol.slice(0, -1)) && url.hostname !== '';
  };
  const isBare = (text: string) => !URL.canParse(text) || !/[@?#]/.test(new URL(text).href);
  return z
    .string()
    .max(2000)
    .refine(isAddress, `must begin with ${protocols.join(':// or ')}://, as in ${example}`)
    .refine(isBare, 'must hold no user name, password or query: credentials have fields of their own')
    .meta({ example });
}

const secretSchema = z.string().min(1).max(4000).meta({ writeOnly: true });
const pemSchema = z.string().min(1).max(32_768).meta({ format: 'pem' });

const apiSchema = z
  .strictObject({
    url: addressSchema(['https', 'http'], 'https://lorawan.example.com').describe(
      "ChirpStack's gRPC address, which is that of its web page, or that of The Things Stack's cluster",
    ),
    key: secretSchema
      .regex(/^[!-~]+$/, 'must be printable ASCII without spaces')
      .describe('An API key of that server'),
    clearsQueue: z
      .boolean()
      .default(true)
      .describe("Empty a device's queue of an outdated update, if it holds nobody else's downlinks"),
  })
  .describe("The network server's API. Without it no downlink is queued");

const brokerSchema = z
  .strictObject({
    url: addressSchema(['mqtts', 'mqtt'], 'mqtts://broker.example.com:8883'),
    topics: z
      .enum(['trimtab', 'chirpstack', 'things-stack'])
      .default('trimtab')
      .describe('Whose topics and messages the broker carries'),
    scope: z
      .string()
      .regex(
        /^[^$+#/\p{C}][^+#\p{C}]{0,199}(?<!\/)$/u,
        'must be a topic of up to 200 characters, with no + or #',
      )
      .optional()
      .describe(
        "The first levels of Trimtab's own topics (`trimtab`), or the server's application (every one)",
      ),
    connections: z
      .int()
      .min(1)
      .max(16)
      .default(1)
      .describe('More than one share the messages, which needs a broker with shared subscriptions'),
    username: z.string().min(1).max(1000).optional(),
    password: secretSchema.optional(),
    ca: pemSchema.optional().describe("In PEM: who signs the broker's certificate"),
    certificate: pemSchema.optional().describe("In PEM: the client's certificate"),
    privateKey: pemSchema
      .meta({ format: 'pem', writeOnly: true })
      .optional()
      .describe("In PEM: that certificate's key"),
  })
  .describe('The broker that Trimtab connects to as a client');

/** A network's latency is not a round trip, and the time of a sample is the network's to give. */
const MAPPED_FIELDS = ['deviceTime', ...READINGS.filter((reading) => reading !== 'roundTripMs')];

const fieldsSchema = z
  .strictObject(
    Object.fromEntries(MAPPED_FIELDS.map((field) => [field, nameSchema.optional().meta({ title: field })])),
  )
  .describe(
    "For a sample's field, the member of the decoded payload that holds it. `a.b` is a member of `a`",
  );

export const integrationSettingsSchema = z
  .strictObject({
    type: z.enum(INTEGRATION_TYPES),
    name: nameSchema.optional(),
    profile: nameSchema.optional().describe('The profile that new devices join'),
    group: nameSchema.optional().describe('Confines the integration to this group, which new devices join'),
    autoRegister: z.boolean().default(false).describe('Register an unknown device when it sends a reading'),
    maxDevices: z.int().min(0).max(1e7).default(10_000).describe('The most devices that it registers'),
    fields: fieldsSchema.default({}),
    port: z
      .int()
      .min(1)
      .max(223)
      .refine((port) => port !== CLOCK_SYNC_PORT, `cannot be ${CLOCK_SYNC_PORT}, which is TS003's`)
      .default(DEVICE_PORT)
      .describe("The LoRaWAN port of Trimtab's own uplinks and updates"),
    clockSync: z.enum(['network', 'trimtab']).default('network').describe('Who answers TS003 requests'),
    downlinksPerDay: z
      .int()
      .min(0)
      .max(1000)
      .default(10)
      .describe('The most that are queued for one device in any 24 hours; 0 sends none'),
    api: apiSchema.optional(),
    broker: brokerSchema.optional(),
  })
  .meta({ id: 'IntegrationSettings' });

/** The settings as they are shown. Zod leaves out what a schema does not name, so a credential cannot pass. */
export const shownSettingsSchema = z.object({
  ...integrationSettingsSchema.shape,
  api: z.object(apiSchema.omit({ key: true }).shape).optional(),
  broker: z.object(brokerSchema.omit({ password: true, privateKey: true }).shape).optional(),
});

export type IntegrationSettings = z.infer<typeof integrationSettingsSchema>;
export type BrokerSettings = z.infer<typeof brokerSchema>;
