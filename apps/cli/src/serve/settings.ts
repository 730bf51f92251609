import { resolve } from 'node:path';
import { z } from 'zod';

const LOG_LEVELS = ['silent', 'error', 'warn', 'info', 'debug'] as const;

const text = (pattern: RegExp, rule: string) => z.string().regex(pattern, rule);
const key = text(/^[!-~]+$/, 'must be printable ASCII without spaces, to fit in an HTTP header');
const wholeNumber = (most: number) =>
  z
    .string()
    .refine((digits) => /^\d+$/.test(digits) && Number(digits) <= most, `must be a number from 0 to ${most}`)
    .transform(Number);
/** The queue reads a list of hosts itself, and says what is wrong with one. */
const isRedisUrl = (url: string) =>
  /^rediss?\+(cluster|sentinel):\/\/./.test(url) ||
  z.url({ protocol: /^rediss?$/, hostname: /./ }).safeParse(url).success;

// No message repeats a value: some of them are secrets.
const variables = z.object({
  HOST: text(/^[\w.:%-]+$/, 'must be an IP address or a host name')
    .default('127.0.0.1')
    .describe('the address to listen on (127.0.0.1)'),
  PORT: wholeNumber(65_535).default(3000).describe('the port to listen on (3000; 0 takes a free one)'),
  DATABASE_URL: text(/^postgres(ql)?:\/\/./, 'must look like postgres://user:password@host:5432/database')
    .optional()
    .describe('Postgres 15 or later (an embedded one)'),
  REDIS_URL: z
    .string()
    .trim()
    .refine(
      isRedisUrl,
      'must look like redis://host:6379, redis+cluster://host1,host2 or redis+sentinel://host1,host2/primary-name',
    )
    .optional()
    .describe('Redis, a cluster or sentinels for the job queues (they are kept in Postgres)'),
  TRIMTAB_WORKER_NAME: z
    .string()
    .optional()
    .describe("by which trimtab health finds a worker (the host's name)"),
  TRIMTAB_DATA_DIR: z.string().default('.trimtab').describe('the folder of the embedded Postgres (.trimtab)'),
  TRIMTAB_ROOT_KEY: key.optional().describe('the key that creates tenants (made at first start)'),
  TRIMTAB_METRICS_KEY: key.optional().describe('a key that reads /metrics and nothing else (the root key)'),
  // A million meters fit, even if each sends its own request within the same minute.
  TRIMTAB_REQUESTS_PER_MINUTE: wholeNumber(1_000_000_000)
    .default(1_200_000)
    .describe("each tenant's rate limit (1200000; 0 is none)"),
  TRIMTAB_ALLOW_PRIVATE_WEBHOOKS: z
    .stringbool({ error: 'must be true or false' })
    .default(false)
    .describe(
      'whether webhooks, brokers, network servers and identity providers may be at private or loopback addresses (false)',
    ),
  TRIMTAB_LOG_LEVEL: z
    .enum(LOG_LEVELS, `must be one of ${LOG_LEVELS.join(', ')}`)
    .default('info')
    .describe(`${LOG_LEVELS.join(', ')} (info)`),
});

export type Settings = ReturnType<typeof readSettings>;

/** Reads the environment, where an empty variable counts as unset. Throws naming every wrong one. */
export function readSettings(env: NodeJS.ProcessEnv = process.env) {
  const { data, error } = variables.safeParse(Object.fromEntries(Object.entries(env).filter(([, v]) => v)));
  if (error) throw new Error(error.issues.map(({ path, message }) => `${path.join()} ${message}`).join('\n'));
  return {
    host: data.HOST,
    port: data.PORT,
    databaseUrl: data.DATABASE_URL,
    redisUrl: data.REDIS_URL,
    workerName: data.TRIMTAB_WORKER_NAME,
    dataDir: resolve(data.TRIMTAB_DATA_DIR),
    rootKey: data.TRIMTAB_ROOT_KEY,
    metricsKey: data.TRIMTAB_METRICS_KEY,
    requestsPerMinute: data.TRIMTAB_REQUESTS_PER_MINUTE,
    allowPrivateWebhooks: data.TRIMTAB_ALLOW_PRIVATE_WEBHOOKS,
    logLevel: data.TRIMTAB_LOG_LEVEL,
  };
}

export function describeVariables(): string {
  const rows = Object.entries(variables.shape);
  const width = Math.max(...rows.map(([name]) => name.length));
  return rows.map(([name, { description }]) => `  ${name.padEnd(width)}  ${description}`).join('\n');
}
