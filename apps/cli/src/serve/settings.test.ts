import { resolve } from 'node:path';
import { readSettings } from './settings.js';

test('unset and empty variables give a private service on embedded Postgres', () => {
  const defaults = {
    host: '127.0.0.1',
    port: 3000,
    dataDir: resolve('.trimtab'),
    logLevel: 'info',
    requestsPerMinute: 1_200_000,
    allowPrivateWebhooks: false,
  };
  expect(readSettings({})).toEqual(defaults);
  expect(readSettings({ PORT: '', DATABASE_URL: '', TRIMTAB_ROOT_KEY: '' })).toEqual(defaults);
});

test('every variable is read', () => {
  const env = {
    HOST: '::1',
    PORT: '0',
    DATABASE_URL: 'postgresql://me@/trimtab?host=/run/postgresql',
    REDIS_URL: 'rediss://:secret@localhost:6380/2',
    TRIMTAB_WORKER_NAME: 'second',
    TRIMTAB_DATA_DIR: 'my data',
    TRIMTAB_ROOT_KEY: 'r00t+key/=',
    TRIMTAB_METRICS_KEY: 'm',
    TRIMTAB_REQUESTS_PER_MINUTE: '0',
    TRIMTAB_ALLOW_PRIVATE_WEBHOOKS: 'true',
    TRIMTAB_LOG_LEVEL: 'debug',
  };
  expect(readSettings(env)).toEqual({
    host: '::1',
    port: 0,
    databaseUrl: env.DATABASE_URL,
    redisUrl: env.REDIS_URL,
    workerName: 'second',
    dataDir: resolve('my data'),
    rootKey: 'r00t+key/=',
    metricsKey: 'm',
    requestsPerMinute: 0,
    allowPrivateWebhooks: true,
    logLevel: 'debug',
  });
});

test.each([
  ['PORT', 'http'],
  ['PORT', '65536'],
  ['PORT', '-1'],
  ['PORT', '80.5'],
  ['HOST', 'http://localhost'],
  ['DATABASE_URL', 'mysql://me:hunter2@localhost/db'],
  ['REDIS_URL', 'localhost:6380'],
  ['REDIS_URL', 'redis://:hunter2@a:6379,b:6379'],
  ['TRIMTAB_ROOT_KEY', 'two words'],
  ['TRIMTAB_REQUESTS_PER_MINUTE', '1e3'],
  ['TRIMTAB_ALLOW_PRIVATE_WEBHOOKS', 'maybe'],
  ['TRIMTAB_LOG_LEVEL', 'loud'],
])('%s=%s is refused by name, without repeating the value', (name, value) => {
  const read = () => readSettings({ [name]: value });
  expect(read).toThrow(new RegExp(`^${name} must `));
  expect(read).not.toThrow(value);
});

test('all wrong variables are named at once', () => {
  expect(() => readSettings({ PORT: 'x', REDIS_URL: 'y' })).toThrow(/^PORT .*\nREDIS_URL /);
});
