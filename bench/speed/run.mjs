// npm run bench [-- --devices N] [-- SCENARIO...]. docs/performance.md has the method.
import { spawnSync } from 'node:child_process';
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { lone, oneAtATime, overload, steady } from './live.mjs';
import { dailyBatchesOf, hourlyBatchesOf } from './load.mjs';
import { fairness, pureLibrary, tenTimesTheDevices, tenTimesTheHistory, throughput } from './scenarios.mjs';
import { chirpstack, mqtt, rest } from './senders.mjs';
import { storage } from './storage.mjs';

/** Live traffic comes from a fifth as many devices. */
const live = (run) => (devices) => run(devices / 5);

const SCENARIOS = {
  rest: ['One sample a request', live((devices) => oneAtATime(rest, devices))],
  chirpstack: ['One sample a ChirpStack event', live((devices) => oneAtATime(chirpstack, devices))],
  mqtt: ['One sample an MQTT message', live((devices) => oneAtATime(mqtt, devices)), 'mosquitto'],
  lone: ['A lone request to an idle service', live(lone)],
  steady: ['1,100 messages a second', live(steady)],
  overload: ['5,000 senders at once', live(overload)],
  pure: ['The pure library', pureLibrary],
  serve: ['One `serve`, queue on Postgres', (devices) => throughput(devices, 'postgres', 0)],
  'one-worker': ['API and one worker, queue on Postgres', (devices) => throughput(devices, 'postgres', 1)],
  redis: ['API and one worker, queue on Redis', (devices) => throughput(devices, 'redis', 1), 'redis-server'],
  'two-workers': [
    'API and two workers, queue on Redis',
    (devices) => throughput(devices, 'redis', 2),
    'redis-server',
  ],
  daily: ['One `serve`, uploads day by day', (devices) => throughput(devices, 'postgres', 0, dailyBatchesOf)],
  hourly: [
    'One `serve`, uploads hour by hour',
    (devices) => throughput(devices, 'postgres', 0, hourlyBatchesOf),
  ],
  fairness: ["A small tenant's wait for its refit", fairness],
  history: ['Ten times the history', tenTimesTheHistory],
  storage: ['An update and a device on disk', storage],
  devices: ['Ten times the devices', tenTimesTheDevices],
};

const { values, positionals } = parseArgs({
  options: { devices: { type: 'string', default: '10000' } },
  allowPositionals: true,
});
const devices = Number(values.devices);
if (!(devices >= 100 && devices % 10 === 0))
  throw new Error('--devices must be a multiple of ten, 100 or more');

console.log(`${devices} devices; ${cpus().length} cores of ${cpus()[0].model}; Node ${process.version}`);
for (const name of positionals.length > 0 ? positionals : Object.keys(SCENARIOS)) {
  if (!(name in SCENARIOS)) throw new Error(`The scenarios are ${Object.keys(SCENARIOS).join(', ')}`);
  const [title, run, needs] = SCENARIOS[name];
  console.log(`\n${title}`);
  const isMissing = needs && spawnSync(needs, ['-h']).error;
  const rows = isMissing ? [['not run', `no ${needs} on the PATH`]] : await run(devices);
  for (const [what, figure] of rows) console.log(`  ${what.padEnd(46)} ${figure}`);
}
