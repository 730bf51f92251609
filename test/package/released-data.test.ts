// Each release leaves a backup of a small simulated fleet in `released/`, with what its API said of that data.
import { ApiClient, Charger, createFleet, Gateway, ROUGH_FIELD, withSensor } from '#simulator';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { version } from '../../package.json';
import { spawnCli } from '../support/cli.js';
import { Client, eventually } from '../support/client.js';
import { createDatabase } from '../support/postgres.js';
import { startService } from '../support/service.js';

const FOLDER = join(__dirname, 'released');
const backupOf = (release) => join(FOLDER, `${release}.backup.gz`);
const answersOf = (release) => join(FOLDER, `${release}.answers.json.gz`);

const CHARGER = { part: 'bq25188', ntc: { r25: 10_000, beta: 3435 }, window: { minC: -2, maxC: 50 } };
/** Between them they fill every kind of stored memory. */
const DESIGNS = [
  { ...ROUGH_FIELD, name: 'rough', meters: 2, measuredAtFactory: true },
  {
    ...withSensor('s1c17w18', { slopePct: 4, referenceEveryHours: 24 }),
    name: 'sensor',
    rtc: { part: 's1c17w18' },
  },
  { name: 'charger', profile: { charger: CHARGER }, peripherals: [(random) => new Charger(CHARGER, random)] },
  { name: 'backwards', rtc: { part: 'm41t83', mode: 'fixed' }, firmware: { trim: 'backwards' } },
];

const trimtab = async (databaseUrl, ...args) =>
  expect(await spawnCli(args, { DATABASE_URL: databaseUrl }).ended).toMatchObject({ status: 0, stderr: '' });

/** The tenant's whole export, by kind. */
async function exported(admin) {
  const kinds = {};
  for (const line of (await admin.get('/v1/tenant/export')).trim().split('\n')) {
    const { kind, data } = JSON.parse(line);
    (kinds[kind] ??= []).push(data);
  }
  return kinds;
}

async function withService(options, work) {
  const service = await startService(options);
  return work(service).finally(() => service.stop());
}

/** What people add to a fleet. */
async function doDailyWork(admin) {
  const [{ id }] = await admin.all('/v1/devices');
  await admin.post('/v1/devices', { devices: [{ id, name: 'Mühlenweg 7', labels: ['feeder-7', 'indoor'] }] });
  const ids = (await admin.all('/v1/alerts')).map((alert) => alert.id);
  await admin.post('/v1/alerts/acknowledge', { ids, note: 'Seen' });
  await admin.succeed('PATCH', '/v1/tenant', { zone: 'Europe/Berlin' });
  await admin.put('/v1/identity-provider', {
    organisation: 'made-up',
    issuer: 'http://127.0.0.1/made-up',
    clientId: 'trimtab',
    consoleUrl: 'http://127.0.0.1',
    roles: { viewer: ['staff'] },
  });
  await admin.put('/v1/tariffs/day-night', {
    zone: 'Europe/Berlin',
    loadKw: 1,
    bands: [
      { name: 'day', pricePerKwh: 0.3, from: '06:00', to: '22:00' },
      { name: 'night', pricePerKwh: 0.15 },
    ],
  });
  const { from, to } = await admin.get('/v1/reports/time-of-use');
  const order = await admin.post('/v1/issued-reports', { from, to, savedTariff: 'day-night' });
  await eventually(async () => (await admin.get(`/v1/issued-reports/${order.id}`)).state === 'issued');
  await admin.settle();
}

async function record() {
  mkdirSync(FOLDER, { recursive: true });
  await withService({ config: { allowPrivateWebhooks: true } }, async (service) => {
    const admin = await service.tenant('Made up');
    const meters = DESIGNS.flatMap((design) => createFleet({ meters: 1 }, design));
    const gateway = new Gateway(new ApiClient(service.url, admin.key), meters);
    await gateway.install();
    await gateway.run(50);
    await doDailyWork(admin);
    await trimtab(service.config.databaseUrl, 'backup', backupOf(version));
    const answers = { adminKey: admin.key, ...(await exported(admin)) };
    // Advice is not stored, and its wording may change.
    for (const alert of answers.alert) delete alert.advice;
    writeFileSync(answersOf(version), gzipSync(JSON.stringify(answers)));
  });
}

/** A later release may estimate better, so a curve need only stay within the uncertainty that it was given. */
function expectSameCurves(now, then) {
  expect(now.map(({ device }) => device)).toEqual(then.map(({ device }) => device));
  then.forEach(({ rtc }, i) =>
    rtc.curve.forEach(({ errorPpm, sigmaPpm }, point) =>
      expect(Math.abs(now[i].rtc.curve[point].errorPpm - errorPpm)).toBeLessThanOrEqual(sigmaPpm),
    ),
  );
}

async function expectOpens(release, databaseUrl) {
  const { adminKey, calibration, ...stored } = JSON.parse(
    gunzipSync(readFileSync(answersOf(release))).toString(),
  );
  await trimtab(databaseUrl, 'restore', backupOf(release));

  // With no worker, since by now every device is silent.
  await withService({ worker: false, config: { databaseUrl } }, async ({ url }) => {
    const admin = new Client(url, adminKey);
    const now = await exported(admin);
    expect(now).toMatchObject(stored);
    expectSameCurves(now.calibration, calibration);
    for (const { id, sha256 } of stored['issued-report'] ?? []) {
      const document = await admin.get(`/v1/issued-reports/${id}/document`);
      expect(createHash('sha256').update(document).digest('hex')).toBe(sha256);
    }
  });

  await withService({ config: { databaseUrl } }, async ({ url }) => {
    const admin = new Client(url, adminKey);
    const samples = stored.device.map(({ id }) => {
      const { at, tempC, adc } = stored.sample.findLast(({ device }) => device === id);
      return { device: id, at: new Date(Date.parse(at) + 60_000).toISOString(), tempC, adc, vdd: 3 };
    });
    expect(await admin.post('/v1/telemetry', { samples })).toMatchObject({ accepted: samples.length });
    await admin.settle();
    const now = await exported(admin);
    expect(now.alert.map((alert) => alert.type)).not.toContain('refit-failed');
    expectSameCurves(now.calibration, calibration);
  });
}

test('the data of every release opens whole, and the workers carry on from it', async () => {
  if (process.env.FREEZE === 'true' && !existsSync(backupOf(version))) await record();
  const releases = readdirSync(FOLDER).flatMap((name) => /^(.*)\.backup\.gz$/.exec(name)?.[1] ?? []);
  expect(releases).toContain(version);
  for (const release of releases) {
    const database = await createDatabase();
    await expectOpens(release, database.url).finally(() => database.drop());
  }
});
