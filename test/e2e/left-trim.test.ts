// An update whose `rtc` section has no writes and no table, in everything that shows or carries updates.
import { decodeFrames } from '#devices';
import { ApiClient } from '#simulator';
import { parse } from 'csv-parse/sync';
import { describeDevice } from '../../apps/cli/src/import/describe.js';
import { ack, day, drifting, pull, report } from '../support/fleet.js';
import { addShiftOnly, LEFT_TRIM } from '../support/left-trim.js';
import { startService } from '../support/service.js';

const [FOUND_PPM, SHIFT_MS] = [10, -3000];

let service;
beforeAll(async () => (service = await startService()));
afterAll(() => service.stop());

describe.each(['fixed', 'table'])('in a profile of %s mode', (mode) => {
  let admin, update;
  beforeEach(async () => {
    admin = await service.tenant();
    const device = { id: 'M-1', factory: { correctionPpm: FOUND_PPM } };
    update = await addShiftOnly(service, admin, device, { shiftMs: SHIFT_MS, mode });
  });

  test('it is delivered, exported and described with no trim', async () => {
    const { id, version } = update;
    expect(await pull(admin)).toEqual([{ id, device: 'M-1', version, rtc: LEFT_TRIM, shiftMs: SHIFT_MS }]);
    const [{ frames }] = await admin.all('/v1/ota/updates/frames');
    const packed = decodeFrames(
      'mcp79410',
      frames.map((hex) => Buffer.from(hex, 'hex')),
    );
    expect([packed.shiftMs, packed.rtcWrites, packed.table]).toEqual([SHIFT_MS, [], undefined]);
    expect(await admin.get('/v1/devices/M-1/tables.h')).toContain('#define TRIMTAB_RTC_LEAVES_TRIM 1');

    const rows = parse(await admin.get('/v1/exports/updates'), { columns: true, bom: true });
    expect(rows.find((row) => row.id === id)).toMatchObject({ correctionPpm: '', shiftMs: `${SHIFT_MS}` });
    expect(await admin.get('/v1/tenant/export')).toContain(`"rtc":${JSON.stringify(LEFT_TRIM)}`);
    expect(await describeDevice(new ApiClient(service.url, admin.key), 'M-1')).toEqual(
      expect.arrayContaining(['  leaves the trim as it was found', '  moves the clock back by 3000 ms']),
    );
  });

  test('once it is applied, the view and the reports keep the trim that was found', async () => {
    await pull(admin);
    await ack(admin, update, 'applied', day(5), { readBack: { OSCTRIM: 138 } });
    const { inForce, correction } = await admin.get('/v1/devices/M-1');
    expect(inForce).toMatchObject({ id: update.id, state: 'applied', rtc: LEFT_TRIM });
    expect(new Set(correction.map(({ correctionPpm }) => correctionPpm))).toEqual(new Set([FOUND_PPM]));

    const startOffsetMs = 60 * 86.4 * 5.25 + SHIFT_MS;
    await report(admin, drifting('M-1', { ratePpm: 60, fromDay: 5.25, toDay: 10, startOffsetMs }));
    const { offsets } = await admin.get('/v1/devices/M-1/history');
    expect(offsets.at(-1).untrimmedOffsetMs).toBeCloseTo((60 - FOUND_PPM) * 86.4 * 10, -1);
  });
});
