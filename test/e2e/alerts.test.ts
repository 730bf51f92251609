import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { Webhook } from 'standardwebhooks';
import { startApi } from '#api';
import { Client, eventually } from '../support/client.js';
import { addMeters, alertTypes, day, drifting, HOUR_MS, report } from '../support/fleet.js';
import { query } from '../support/postgres.js';
import { startService } from '../support/service.js';

let service, admin;
beforeAll(async () => (service = await startService({ config: { allowPrivateWebhooks: true } })));
beforeEach(async () => (admin = await service.tenant()));
afterAll(() => service.stop());

const QUEUED_JOBS = `SELECT FROM bullmq.job WHERE queue = 'webhooks'`;
const asOperator = (statement) => query(service.config.databaseUrl, statement, [admin.id]);

describe('alerts', () => {
  test('one is open for a device and type; it can be acknowledged, and comes back if cleared too soon', async () => {
    await addMeters(admin, ['M-1']);
    await report(admin, drifting('M-1', { ratePpm: 60, toDay: 4 }));
    const offsetAlerts = (status) => admin.all(`/v1/alerts?type=clock-offset&status=${status}`);
    const [{ id }] = await offsetAlerts('open');
    await admin.post(`/v1/alerts/${id}/acknowledge`);
    await report(admin, drifting('M-1', { ratePpm: 60, toDay: 5 }));
    expect(await offsetAlerts('all')).toMatchObject([{ id, status: 'acknowledged' }]);
    expect(await admin.all('/v1/alerts/counts')).toContainEqual({
      type: 'clock-offset',
      severity: 'critical',
      open: 0,
      acknowledged: 1,
    });

    await admin.post(`/v1/alerts/${id}/clear`);
    await report(admin, drifting('M-1', { ratePpm: 60, toDay: 6 }));
    expect(await offsetAlerts('all')).toMatchObject([{ status: 'open' }, { id, status: 'cleared' }]);
  });

  test('device-silent goes by the wall clock, and clears when the device is heard', async () => {
    await addMeters(admin, ['quiet', 'replayed']);
    await report(admin, [{ device: 'replayed', at: day(0), tempC: 20 }]);
    await asOperator(`
      WITH t AS (UPDATE tenants SET tidy_after = NULL WHERE public_id = $1 RETURNING id)
      UPDATE device_states s SET heard_at = now() - interval '15 days' FROM devices d, t
      WHERE d.id = s.device_id AND d.tenant_id = t.id AND d.name = 'quiet'`);
    await eventually(async () => (await alertTypes(admin, 'quiet')).includes('device-silent'));
    expect(await alertTypes(admin, 'replayed')).toEqual([]);
    await report(admin, [{ device: 'quiet', at: day(0), tempC: 20 }]);
    expect(await alertTypes(admin, 'quiet')).toEqual([]);
  });
});

describe('webhooks', () => {
  let receiver, url, received, answers;
  beforeEach(async () => {
    received = [];
    answers = [[500]];
    receiver = createServer(async (request, response) => {
      received.push({ headers: request.headers, body: await text(request), atMs: Date.now() });
      response.writeHead(...(answers.shift() ?? [204])).end();
    }).listen(0, '127.0.0.1');
    await once(receiver, 'listening');
    url = `http://127.0.0.1:${receiver.address().port}/hook`;
  });
  afterEach(() => receiver.close());

  test('an alert is signed, retried after a failure, and logged', async () => {
    const { id, secret } = await admin.post('/v1/webhooks', { url });
    expect(await admin.get(`/v1/webhooks/${id}`)).toEqual({
      id,
      url,
      types: null,
      minSeverity: 'info',
      createdAt: expect.any(String),
      disabled: null,
      oldSecretUntil: null,
    });
    await addMeters(admin, ['M-1']);
    await report(admin, drifting('M-1', { ratePpm: 0, toDay: 3, startOffsetMs: 3_600_000 }));
    const alerts = await admin.all('/v1/alerts');
    expect(alerts.length).toBeGreaterThan(0);
    const log = await eventually(async () => {
      const deliveries = await admin.all(`/v1/webhooks/${id}/deliveries`);
      return deliveries.every((delivery) => delivery.state === 'delivered') && deliveries;
    });

    expect(log.map((delivery) => JSON.parse(delivery.payload))).toEqual(
      alerts.map((data) => ({ type: 'alert.opened', timestamp: expect.any(String), data })),
    );
    expect(log.find((delivery) => delivery.id === received[0].headers['webhook-id']).attempts).toMatchObject([
      { status: 500 },
      { status: 204 },
    ]);
    expect(received).toHaveLength(alerts.length + 1);
    for (const { headers, body } of received) {
      const mac = createHmac('sha256', Buffer.from(secret.replace('whsec_', ''), 'base64'));
      expect(headers['webhook-signature']).toBe(
        `v1,${mac.update(`${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`).digest('base64')}`,
      );
    }
  });

  /** A new webhook's path and secret, for a receiver that gives these answers and then 204. */
  async function hook(...planned) {
    answers = planned;
    const { id, secret } = await admin.post('/v1/webhooks', { url });
    return { path: `/v1/webhooks/${id}`, secret };
  }
  const newestAfter = (path, attempts) =>
    eventually(async () => {
      const [newest] = await admin.all(`${path}/deliveries`);
      return newest.attempts.length === attempts && newest;
    });
  const tried = (path) => admin.post(`${path}/test`).then(() => newestAfter(path, 1));
  const audited = async () =>
    (await admin.all('/v1/audit')).filter(({ action }) => action.startsWith('webhook.'));

  test('Retry-After is waited for', async () => {
    const { path } = await hook([429, { 'retry-after': '4' }]);
    await admin.post(`${path}/test`);
    expect(await newestAfter(path, 2)).toMatchObject({ state: 'delivered' });
    expect(received[1].atMs - received[0].atMs).toBeGreaterThanOrEqual(4000);
  });

  test('a delivery is sent again under its id, with its retries counted afresh', async () => {
    const inAnHour = new Date(Date.now() + HOUR_MS).toUTCString();
    const { path } = await hook([503, { 'retry-after': inAnHour }], [500], [500]);
    const { id, attempts } = await tried(path);
    expect(Date.parse(attempts[0].retryAt)).toBeGreaterThanOrEqual(Date.parse(inAnHour));
    const resend = () => admin.send('POST', `${path}/deliveries/${id}/resend`);

    // As if it had failed 15 times, so that the next attempt is its last.
    await query(
      service.config.databaseUrl,
      `UPDATE webhook_deliveries SET attempts = $2, queue_after = now() WHERE id = $1`,
      [id, JSON.stringify(Array(15).fill(attempts[0]))],
    );
    expect(await newestAfter(path, 16)).toMatchObject({ state: 'failed' });
    expect(await resend()).toMatchObject({ status: 202, body: { id, state: 'pending' } });
    expect(await newestAfter(path, 17)).toMatchObject({ state: 'pending' });
    await resend();
    expect(await newestAfter(path, 18)).toMatchObject({ state: 'delivered' });

    expect(received.map(({ headers, body }) => [headers['webhook-id'], body])).toEqual(
      Array(4).fill([id, received[0].body]),
    );
    expect((await audited())[0]).toMatchObject({ action: 'webhook.delivery-resent' });
    for (const wrong of [`${(await hook()).path}/deliveries/${id}`, `${path}/deliveries/x`])
      expect((await admin.send('POST', `${wrong}/resend`)).status).toBe(404);
  });

  test('410 disables a webhook, and what it missed can be sent once it is enabled', async () => {
    const { path } = await hook([503, { 'retry-after': '3600' }], [410]);
    const owed = await tried(path);
    await tried(path);
    expect((await admin.get(path)).disabled).toEqual({
      at: expect.any(String),
      reason: expect.stringContaining('410 Gone'),
    });
    await addMeters(admin, ['M-1']);
    await report(admin, drifting('M-1', { ratePpm: 0, toDay: 3, startOffsetMs: 3_600_000 }));
    const log = await admin.all(`${path}/deliveries`);
    expect(log[0]).toMatchObject({ event: 'alert.opened', attempts: [] });
    expect(new Set(log.map(({ state }) => state))).toEqual(new Set(['failed']));
    for (const action of ['test', `deliveries/${owed.id}/resend`])
      expect((await admin.send('POST', `${path}/${action}`)).status).toBe(409);

    expect(await admin.post(`${path}/enable`)).toMatchObject({ disabled: null });
    await admin.post(`${path}/enable`);
    await admin.post(`${path}/deliveries/${log[0].id}/resend`);
    expect(await newestAfter(path, 1)).toMatchObject({ state: 'delivered' });
    expect(received).toHaveLength(3);
    expect(await audited()).toMatchObject([
      { action: 'webhook.delivery-resent' },
      { action: 'webhook.enabled' },
      { action: 'webhook.disabled', actor: 'service' },
      { action: 'webhook.created' },
    ]);
  });

  test('old secrets sign during their overlap, and no secret is shown twice', async () => {
    const { path, secret } = await hook();
    const secrets = [secret];
    const rotate = async (body) => secrets.push((await admin.post(`${path}/rotate-secret`, body)).secret);
    async function signers() {
      await tried(path);
      const { headers, body } = received.at(-1);
      const at = new Date(headers['webhook-timestamp'] * 1000);
      const signatures = secrets.map((key) => new Webhook(key).sign(headers['webhook-id'], at, body));
      return headers['webhook-signature'].split(' ').map((signature) => signatures.indexOf(signature));
    }
    const overlapHours = async () =>
      (Date.parse((await admin.get(path)).oldSecretUntil) - Date.now()) / HOUR_MS;

    await rotate({});
    expect([await signers(), await overlapHours()]).toEqual([[1, 0], expect.closeTo(24, 1)]);
    for (let i = 0; i < 3; i++) await rotate({ overlapHours: 1 });
    expect([await signers(), await overlapHours()]).toEqual([[4, 3, 2, 1, 0], expect.closeTo(1, 1)]);
    expect(JSON.stringify([await admin.all('/v1/webhooks'), await audited()])).not.toContain('whsec_');
    await expect(rotate({})).rejects.toThrow(/409.*4 old secrets/);
    await expect(rotate({ overlapHours: -1 })).rejects.toThrow(/400.*overlapHours/);

    await rotate({ overlapHours: 0 });
    expect([await signers(), (await admin.get(path)).oldSecretUntil]).toEqual([[5], null]);
    expect((await audited())[0].action).toBe('webhook.secret-rotated');
  });

  test("a tenant's event goes ahead of another's flood to a receiver that hangs", async () => {
    const FLOOD = 60;
    const hanging = [];
    const slow = createServer((_request, response) => hanging.push(response)).listen(0, '127.0.0.1');
    await once(slow, 'listening');
    const queued = (count) =>
      eventually(async () => (await query(service.config.databaseUrl, QUEUED_JOBS)).length >= count);
    const flooder = await service.tenant('Flooder');
    try {
      const flooded = await flooder.post('/v1/webhooks', { url: `http://127.0.0.1:${slow.address().port}` });
      for (let i = 0; i < FLOOD; i++) await flooder.post(`/v1/webhooks/${flooded.id}/test`);
      await queued(FLOOD);
      await admin.post(`/v1/webhooks/${(await admin.post('/v1/webhooks', { url })).id}/test`);
      await queued(FLOOD + 1);

      // One place at a time is set free, and the next taker awaited.
      let answered = 0;
      for (; received.length === 0; answered++) {
        const arrived = await eventually(() => hanging.length);
        hanging[answered].end();
        await eventually(() => received.length > 0 || hanging.length > arrived);
      }
      expect(hanging.length).toBeLessThan(FLOOD);
    } finally {
      for (const { id } of [flooder, admin]) await service.root.delete(`/v1/tenants/${id}`);
      slow.close().closeAllConnections();
    }
  });

  test('a loopback target is refused unless the operator allows it', async () => {
    const strict = await startApi({ ...service.config, allowPrivateWebhooks: undefined });
    const answer = await new Client(strict.url, admin.key)
      .send('POST', '/v1/webhooks', { url })
      .finally(() => strict.stop());
    expect(answer).toMatchObject({ status: 400, body: { field: 'url' } });
  });
});
