// A year of a LoRaWAN sensor's clock, with jumps, outliers and a 97-day hole. Derived from "The Tour Perret
// LoRaWAN frames dataset" (Donsez, Alphand, Albarel, 2023, doi:10.18709/perscido.2023.06.ds395), ODbL-1.0.
import { ApiClient, createFleet } from '#simulator';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { startService } from '../support/service.js';

const DEVICE = 'tour-perret';
const ROWS_PER_REQUEST = 10_000;
const TOLERANCE_PPM = 1.5;

/** From a robust fit of the log's 6-hour rates. */
const REFERENCE = [
  { tempC: 10, errorPpm: 18.4 },
  { tempC: 20, errorPpm: 27.0 },
  { tempC: 30, errorPpm: 29.1 },
];

let service;
let curve;
let updates;

beforeAll(async () => {
  const { FIELD_DATA_DIR } = process.env;
  if (!FIELD_DATA_DIR) throw new Error('Set FIELD_DATA_DIR to the folder that holds field/tour-perret.csv');
  const log = readFileSync(join(FIELD_DATA_DIR, 'field', 'tour-perret.csv'), 'utf8');
  const [header, ...rows] = log.trimEnd().split('\n');

  service = await startService();
  const api = new ApiClient(service.url, (await service.tenant()).key);
  await api.request('PUT', '/v1/profiles/tower', { rtc: { part: 'mcp79410', mode: 'table' } });
  await api.request('POST', '/v1/devices', { devices: [{ id: DEVICE, profile: 'tower' }] });
  for (let first = 0; first < rows.length; first += ROWS_PER_REQUEST) {
    const batch = rows.slice(first, first + ROWS_PER_REQUEST);
    const response = await fetch(`${service.url}/v1/telemetry`, {
      method: 'POST',
      headers: { authorization: `Bearer ${api.key}`, 'content-type': 'text/csv' },
      body: [header, ...batch].join('\n'),
    });
    expect(await response.json()).toEqual({ accepted: batch.length, duplicates: 0, rejected: [] });
  }
  await api.settle();
  ({ curve } = (await api.request('GET', `/v1/devices/${DEVICE}/calibration`)).rtc);
  updates = await api.list('/v1/ota/updates');
  if (process.env.SHOW_FIGURES) console.table(curve.filter(({ tempC }) => tempC >= 0 && tempC <= 40));
});
afterAll(() => service?.stop());

test.each(REFERENCE)('the curve is near $errorPpm ppm at $tempC C', ({ tempC, errorPpm }) => {
  const point = curve.find((point) => point.tempC === tempC);
  expect(Math.abs(point.errorPpm - errorPpm)).toBeLessThanOrEqual(TOLERANCE_PPM);
});

test('one table update is due', () => {
  expect(updates).toMatchObject([{ device: DEVICE, rtc: { part: 'mcp79410', mode: 'table' } }]);
});

test.each(REFERENCE)(
  'a simulated chip with that table cancels the error at $tempC C',
  ({ tempC, errorPpm }) => {
    const halfStepPpm = 0.51;
    const [meter] = createFleet({
      meters: 1,
      sensor: { biasSpreadC: 0, noiseC: 0 },
      site: { weather: [{ airC: [tempC], sunWm2: [0] }], localSpreadC: 0, selfHeatingC: 0 },
    });
    expect(meter.deliver(updates[0]).status).toBe('applied');
    expect(Math.abs(errorPpm + meter.correctionPpm)).toBeLessThanOrEqual(TOLERANCE_PPM + halfStepPpm);
  },
);
