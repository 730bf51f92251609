// The reports on a real log. Derived from "The Tour Perret LoRaWAN frames dataset" (Donsez, Alphand, Albarel,
// 2023, doi:10.18709/perscido.2023.06.ds395), ODbL-1.0.
import { parse } from 'csv-parse/sync';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { addMeters, report } from '../support/fleet.js';
import { startService } from '../support/service.js';

let service, admin;

beforeAll(async () => {
  const log = readFileSync(join(process.env.FIELD_DATA_DIR, 'field', 'tour-perret.csv'));
  const samples = parse(log, {
    columns: true,
    cast: (text, { column }) =>
      text === '' ? undefined : /Ms$|C$/.test(column) && !isNaN(text) ? Number(text) : text,
  });
  service = await startService();
  admin = await service.tenant();
  await addMeters(admin, ['tour-perret']);
  for (let first = 0; first < samples.length; first += 10_000)
    await report(admin, samples.slice(first, first + 10_000));
});
afterAll(() => service?.stop());

test("the history sets the outliers apart, and finds the log's 143 s jump", async () => {
  const { steps, strays, offsets } = await admin.get('/v1/devices/tour-perret/history');
  expect(
    steps.filter(({ stepMs }) => Math.abs(stepMs) > 3000).map(({ stepMs }) => Math.round(stepMs / 1000)),
  ).toEqual([143]);
  expect(strays.length).toBeGreaterThan(0);
  expect(strays.length).toBeLessThan(100);
  // The crystal is fast at every temperature of the log, so no believed reading falls back by more than a step.
  expect(offsets.filter(({ offsetMs }, i) => i > 0 && offsetMs < offsets[i - 1].offsetMs - 3000)).toEqual([]);
});

test("the worst week is the crystal's peak of 29 ppm, and not the jump", async () => {
  const { meters } = await admin.get('/v1/reports/time-of-use?from=2023-06-01T00:00:00Z');
  expect(meters).toMatchObject([{ standing: 'outside', worstRateSPerDay: expect.closeTo(29.1 * 0.0864, 1) }]);
});
