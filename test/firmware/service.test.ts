// Firmware on an emulated Cortex-M0 against the real service. The M0 encodes every uplink and checks every tag.
// Its clock chip and crystal are simulated here, and follow only the writes and shifts that the firmware makes.
import { decodeUplink, DEVICE_PORT } from '#devices';
import { createChip } from '#simulator';
import { randomUUID } from 'node:crypto';
import { describeWith, useBuildFolder } from '../support/c-compiler.js';
import { freshWithKey, PART, send, uplink } from '../support/firmware-board.js';
import { addMeters, DAY_MS, HOUR_MS, START_MS } from '../support/fleet.js';
import { startService } from '../support/service.js';
import { buildForM0, M0_PROGRAMS, startM0 } from './targets.js';

const [OURS, OTHER] = ['70b3d57ed0000001', '70b3d57ed0000002'];
const CRYSTAL_PPM = 23.4;
const MAX_SHIFT_MS = 60_000;
const PAYLOAD_BYTES = 11;
const OSCTRIM = 0x08;

describeWith(...M0_PROGRAMS)('firmware on a Cortex-M0', () => {
  const path = useBuildFolder();
  const chip = createChip({ part: PART });
  let service, admin, m0, integration;
  let [nowMs, offsetMs, counter] = [START_MS, 0, 0];

  beforeAll(async () => {
    [service] = await Promise.all([startService(), buildForM0(path('image'))]);
    m0 = startM0(path('image'));
    admin = await service.tenant();
    await admin.post('/v1/signing-secrets', {});
    await addMeters(admin, [OURS, { id: OTHER, factory: { errorPpm: -30, tempC: 25 } }], {
      rtc: { maxShiftMs: MAX_SHIFT_MS },
      frames: { format: 'signed', maxBytes: PAYLOAD_BYTES },
    });
    const { keys } = await admin.post('/v1/signing-secrets/1/keys', { devices: [OURS, OTHER] });
    const key = Buffer.from(keys.find(({ device }) => device === OURS).key, 'hex');
    await m0.ask(freshWithKey({ part: PART, deviceId: OURS, key }, MAX_SHIFT_MS));
    const created = await admin.post('/v1/integrations', { type: 'chirpstack', profile: 'meter' });
    integration = { events: `/v1/integrations/${created.id}/events?event=up`, key: created.key };
  });
  afterAll(() => Promise.all([m0?.stop(), service?.stop()]));

  function pass(ms) {
    nowMs += ms;
    offsetMs += ms * 1e-6 * (CRYSTAL_PPM + chip.correctionPpm());
  }

  function writeRegister(address, mask, value) {
    chip.registers.set(address, (chip.registers.get(address) & ~mask) | value);
  }

  /** Gives the firmware's calls to its board, which take effect, and the command's result. */
  async function ask(command) {
    const [, calls] = await m0.ask(`clock ${Math.round(nowMs + offsetMs)}`, command);
    const result = calls.pop();
    for (const [call, ...values] of calls) {
      if (call === 'shift') offsetMs += values[0];
      else writeRegister(...values);
    }
    return { calls, result };
  }

  async function transmit(sections) {
    const bytes = Buffer.from((await ask(uplink(PAYLOAD_BYTES, sections))).result, 'hex');
    const time = new Date(nowMs).toISOString();
    const event = {
      deduplicationId: randomUUID(),
      time,
      deviceInfo: { applicationId: '17c82e96-be03-4f38-aef3-f83d48582d97', devEui: OURS },
      fCnt: ++counter,
      fPort: DEVICE_PORT,
      data: bytes.toString('base64'),
      rxInfo: [{ gatewayId: '0016c001f153a14c', nsTime: time }],
    };
    await admin.post(integration.events, event, { authorization: `Bearer ${integration.key}` });
    return decodeUplink(bytes);
  }

  async function runDays(days) {
    for (let reading = 0; reading < 4 * days; reading++) {
      pass(DAY_MS / 4);
      await transmit({ reading: { centiC: 2500 } });
      await admin.settle();
    }
  }

  async function pull(device) {
    const [update] = await admin.all(`/v1/ota/updates/frames?device=${device}`);
    return { ...update, frames: update.frames.map((hex) => Buffer.from(hex, 'hex')) };
  }

  /** Gives the calls that the frames caused, the last one's result, and whether the firmware has an ack for it. */
  async function deliver(frames) {
    const answers = [];
    for (const frame of frames) answers.push(await ask(send(frame)));
    const { result: acks } = await ask('make-ack');
    return { calls: answers.flatMap(({ calls }) => calls), result: answers.at(-1).result, acks };
  }

  test('goes from its uplinks to a verified update, and takes no forged, foreign or replayed one', async () => {
    await transmit({ registers: [{ address: OSCTRIM, value: chip.registers.get(OSCTRIM) }] });
    await runDays(5);
    const { id, version, frames } = await pull(OURS);
    const stored = () => admin.get(`/v1/updates/${id}`);
    expect(frames.length).toBeGreaterThan(1);
    expect(frames.slice(0, -1).map(({ length }) => length)).toEqual(
      Array(frames.length - 1).fill(PAYLOAD_BYTES),
    );
    expect(frames.at(-1).length).toBeLessThanOrEqual(PAYLOAD_BYTES);

    // The first frame's eighth byte is the value for OSCTRIM.
    const forged = frames.with(0, frames[0].with(7, frames[0][7] ^ 0x80));
    for (const refused of [forged, (await pull(OTHER)).frames])
      expect(await deliver(refused)).toEqual({ calls: [], result: 'damaged', acks: false });
    expect((await ask('config')).result.version).toBe(0);
    expect(offsetMs).toBeCloseTo(5 * 86.4 * CRYSTAL_PPM);

    pass(2000);
    const appliedMs = nowMs;
    expect(await deliver(frames)).toEqual({
      calls: [
        ['rtc', OSCTRIM, 0xff, frames[0][7]],
        ['shift', expect.any(Number)],
      ],
      result: 'applied',
      acks: true,
    });

    // That ack is lost and the device restarts, so the update is delivered again.
    pass(HOUR_MS);
    await ask('restart');
    expect(await deliver((await pull(OURS)).frames)).toEqual({ calls: [], result: 'repeated', acks: true });
    await transmit({ ack: 'made' });
    await admin.settle();
    expect(Math.abs(Date.parse((await stored()).appliedAt) - appliedMs)).toBeLessThanOrEqual(1000);

    await runDays(2);
    expect(await deliver(frames)).toEqual({ calls: [], result: 'repeated', acks: true });
    await transmit({ ack: 'made' });
    await runDays(4);
    expect(await stored()).toMatchObject({ state: 'applied', inDoubt: false, verdict: 'verified' });
    expect((await transmit({ reading: { centiC: 2500 } })).configVersion).toBe(version);
    // One step of the trim is 1.017 ppm.
    expect(Math.abs(CRYSTAL_PPM + chip.correctionPpm())).toBeLessThan(0.51);
    // The clock had gained 10 s. What it gained while the update was waiting is left.
    expect(Math.abs(offsetMs)).toBeLessThan(86.4 * CRYSTAL_PPM);
  });
});
