import { RTC_PARTS } from '#devices';
import { ApiClient, coast, COMPENSATED_CRYSTAL, createFleet, Gateway } from '#simulator';
import { startService } from '../support/service.js';

const DESIGNS = RTC_PARTS.flatMap(({ name }) => ['fixed', 'table'].map((mode) => ({ part: name, mode })));

let service, admin, meters;

// One meter of each design, half of them fast and half slow. One value can serve only a steady temperature.
beforeAll(async () => {
  meters = DESIGNS.flatMap(({ part, mode }, index) => {
    const sign = index % 4 === 0 || index % 4 === 3 ? 1 : -1;
    const isCompensated = part === 'ds3231';
    return createFleet(isCompensated ? COMPENSATED_CRYSTAL : {}, {
      name: `${part}-${mode}`,
      meters: 1,
      rtc: { part, mode },
      crystal: { peakPpm: sign * (isCompensated ? 5 : 35), peakSpreadPpm: 0 },
      site: { indoorPct: mode === 'fixed' ? 100 : 0 },
      link: { contactEveryDays: 4 },
    });
  });
  service = await startService();
  admin = await service.tenant();
  const gateway = new Gateway(new ApiClient(service.url, admin.key), meters);
  await gateway.install();
  await gateway.run(32);
});
afterAll(() => service?.stop());

test.each(DESIGNS)('$part in $mode mode keeps better time after an acked update', async ({ part, mode }) => {
  const meter = meters.find(({ scenario }) => scenario.name === `${part}-${mode}`);
  const device = await admin.get(`/v1/devices/${meter.id}`);
  expect(device).toMatchObject({ hold: null, inForce: { version: meter.version, rtc: { part, mode } } });
  const states = (await admin.all(`/v1/updates?device=${meter.id}`)).map((update) => update.state);
  expect(states.filter((state) => state === 'rejected' || state === 'mismatched')).toEqual([]);

  const { dailySPerDay, untrimmedSPerDay } = coast(meter, 5);
  expect(dailySPerDay).toBeLessThan(untrimmedSPerDay / 5);
});
