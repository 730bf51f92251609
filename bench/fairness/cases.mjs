// The heavy requests, in groups. Each group gets a fresh API. A case gives one request, or several to send at once.
import { gzipSync } from 'node:zlib';
import { batchesOf, range, register, upload } from '../speed/load.mjs';
import * as make from './bodies.mjs';

const { csv, json, readings, times, ROWS } = make;
const YEAR = 365 * 288;
const TARIFF = `tariff=${encodeURIComponent(
  JSON.stringify({
    zone: 'Europe/Paris',
    loadKw: 1,
    bands: [
      { name: 'peak', pricePerKwh: 0.3, from: '07:00', to: '23:00' },
      { name: 'off-peak', pricePerKwh: 0.15 },
    ],
  }),
)}`;
const ALL_TIME = 'from=2024-01-01';
/** A longer download is cut off after this: its later pages cost what the first do. */
const DOWNLOAD_S = 2;

/** `fleet` has 10,000 meters with an update each. `dense` has one meter with a year of readings, and one with three. */
export async function seed({ fleet, dense }, worker) {
  await register(fleet, range(0, ROWS));
  await upload(fleet, batchesOf(range(0, ROWS), 0, 3));
  await dense.send('PUT', '/v1/profiles/meter', { rtc: { part: 'mcp79410', mode: 'table' } });
  const ids = ['year', 'years', ...times(20, (i) => `new-${i}`)];
  await dense.send('POST', '/v1/devices', {
    devices: ids.map((id) => ({ id, profile: 'meter', group: id })),
  });
  await sendReadings(dense, 'year', YEAR);
  await Promise.all([fleet.settle(), dense.settle()]);
  await worker.stop();
  // A history needs no refit.
  await sendReadings(dense, 'years', 3 * YEAR);
}

async function sendReadings(client, device, count) {
  for (let first = 0; first < count; first += ROWS) {
    const samples = readings(device, Math.min(ROWS, count - first), first - (count - YEAR));
    await client.send('POST', '/v1/telemetry', { samples });
  }
}

export function casesOf({ fleet, dense }) {
  const file = (path, body, more) => ({ as: dense, path, body, type: 'application/octet-stream', ...more });
  const post = (path, body, more) => ({
    as: dense,
    path,
    body: Buffer.isBuffer(body) ? body : json(body),
    ...more,
  });
  const get = (as, path, more) => ({ as, path, ...more });
  const download = (as, path) => get(as, path, { forS: DOWNLOAD_S });
  const tool = (name, body, more) => post(`/v1/tools/${name}`, body, more);
  const ntcFit = (body) => file('/v1/tools/ntc-fit', body);
  const samples = (body, more) => post('/v1/telemetry', body, { status: 202, ...more });
  const sampleFile = (body, query = '') => file(`/v1/telemetry?${query}`, body, { status: 202 });
  const devices = (prefix) => times(ROWS, (i) => ({ id: `${prefix}-${i}`, profile: 'meter', group: 'many' }));
  const ntc = { table: make.ntcPoints(1000) };
  const fine = { minC: -40, maxC: 125, stepC: 0.1 };
  const history = (device) => get(dense, `/v1/devices/${device}/history?points=5000&to=2025-01-01`);
  const timeOfUse = `/v1/reports/time-of-use?${ALL_TIME}&to=2025-01-01&group=year&${TARIFF}`;
  const calibration = () =>
    tool('sensor-calibrate', { sensor: { part: 'ntc' }, points: make.calibrationPoints() });
  const fullSamples = (device) => samples(make.wideJson('samples', readings(device, ROWS), 160));

  async function acks() {
    const rows = [];
    for (let cursor = ''; cursor !== null;) {
      const { items, next } = await fleet.send('GET', `/v1/ota/updates?${cursor && `cursor=${cursor}`}`);
      rows.push(...items.map(({ id }) => ({ update: id, status: 'applied', at: '2025-04-04T00:00:00Z' })));
      cursor = next;
    }
    return post('/v1/ota/acks', { acks: times(ROWS, (i) => rows[i % rows.length]) }, { as: fleet });
  }

  return {
    fits: {
      'ntc-fit, 99,000 rows of CSV': () => ntcFit(csv(make.ntcTable(99_000))),
      'ntc-fit, the same as a workbook': async () => ntcFit(await make.workbook(make.ntcTable(99_000))),
      'ntc-fit, 495,000 cells': () => ntcFit(csv(make.ntcTableWithLimits(99_000))),
      'ntc-fit, 10,000 points of JSON': () => tool('ntc-fit', { points: make.ntcPoints(ROWS) }),
      'clock-fit, 25,000 rows of one clock': () =>
        file('/v1/tools/clock-fit?part=mcp79410', csv(readings('a', 25_000))),
      'clock-fit, the same of 100 clocks': () =>
        file(
          '/v1/tools/clock-fit?part=mcp79410&mode=table',
          csv(times(100, (i) => readings(`m${i}`, 250)).flat()),
        ),
    },
    calculators: {
      'sensor-calibrate, 2 million readings': calibration,
      'steinhart-hart-fit, 20,000 points': () =>
        tool('steinhart-hart-fit', { points: make.ntcPoints(20_000) }),
      'polynomial-fit, 20,000 points': () =>
        tool('polynomial-fit', { degree: 8, points: times(20_000, (x) => ({ x, y: Math.sin(x / 5000) })) }),
      'an942-function, 16,385 points': () =>
        tool('an942-function', {
          bits: 14,
          points: times(16_385, (code) => ({ code, output: 3 * code })),
          codes: range(0, 16_384),
        }),
      'rc-table, 10,000 measurements': () =>
        tool('rc-table', {
          oscillator: 'iosc',
          nominalHz: 700_000,
          measurements: times(ROWS, (i) => ({
            tempC: -40 + (i >> 1) / 40,
            trim: 63 * (i % 2),
            frequencyHz: 650_000 + 1e5 * (i % 2),
          })),
        }),
      'rtc-regulation, 10,000 periods': () =>
        tool('rtc-regulation', { errorsMillihertz: times(ROWS, (i) => i % 900) }),
      'thermistor-table, 1,651 entries': () => tool('thermistor-table', { ntc, ...fine }),
      'ts-curve, 1,651 entries': () => tool('ts-curve', { charger: 'bq25190', ntc, ...fine }),
      'ts-design, 1,000 table rows': () =>
        tool('ts-design', { charger: 'bq25190', ntc, window: { minC: 0, maxC: 60 }, aim: 'worst-case' }),
      'a calculator, 16 MiB of bad points': () =>
        tool(
          'beta-fit',
          make.filled('{"points":[', () => '{}', ']}'),
          { status: 400 },
        ),
    },
    rows: {
      '10,000 samples': () => samples({ samples: readings('new-0', ROWS) }),
      'the same again': () => samples({ samples: readings('new-0', ROWS) }),
      'one sample each of 10,000 meters': () =>
        samples(
          { samples: times(ROWS, (i) => readings(`M-${String(i).padStart(7, '0')}`, 1)[0]) },
          { as: fleet },
        ),
      '10,000 samples in 16 MiB': () => fullSamples('new-1'),
      'the same, all bad': () =>
        samples(
          make.wideJson(
            'samples',
            readings('new-1', ROWS).map((row) => ({ ...row, tempC: 'warm' })),
            160,
          ),
        ),
      '16 MiB of empty rows': () =>
        samples(
          make.filled('{"samples":[', () => '{}', ']}'),
          { status: 413 },
        ),
      'one sample of 200,000 fields': () => samples(make.wideJson('samples', readings('new-1', 1), 200_000)),
      '10,000 devices': () => post('/v1/devices', { devices: devices('json') }),
      '10,000 devices, all bad': () => post('/v1/devices', make.wideJson('devices', devices('bad'), 160)),
      'a pull of 1,000 updates as frames': () => get(fleet, '/v1/ota/updates/frames'),
      '10,000 acks': acks,
      '10,000 acks, all bad': () => post('/v1/ota/acks', { acks: times(ROWS, () => ({ status: 'lost' })) }),
      'a profile with 16 MiB of bad table rows': () =>
        post(
          '/v1/profiles/bad',
          make.filled('{"rtc":{"part":"none"},"sensor":{"part":"ntc","table":[', () => '0', ']}}'),
          { method: 'PUT', status: 400 },
        ),
    },
    files: {
      '10,000 samples as CSV, local times': () =>
        sampleFile(csv(make.inLocalTime(readings('new-2', ROWS))), make.LOCAL_TIME),
      '10,000 samples as a workbook': async () => sampleFile(await make.workbook(readings('new-3', ROWS))),
      '10,000 samples in 500 columns': () => sampleFile(make.wideCsv(readings('new-4', ROWS), 496)),
      '10,000 samples as CSV, all bad': () =>
        sampleFile(csv(readings('new-4', ROWS).map((row) => ({ ...row, at: 'noon', tempC: 'warm' })))),
      '10,000 devices as CSV': () => file('/v1/devices', csv(devices('csv'))),
      '10,000 devices in 300 columns of text': () => {
        const notes = Object.fromEntries(times(297, (i) => [`note${i}`, 'ok']));
        return file('/v1/devices', csv(devices('wide').map((row) => ({ ...row, ...notes }))));
      },
      'import preview, 16 MiB': () => file('/v1/imports/preview', csv(readings('new-5', 350_000, -250_000))),
      'import, 16 MiB of CSV': () => file('/v1/imports', csv(readings('new-5', 350_000, -250_000))),
      'import, 16 MiB of JSON': () => post('/v1/imports', readings('new-6', 200_000, -100_000)),
      'import, 250 MiB in gzip, 500 columns': () => {
        const [headings, ...rows] = make
          .wideCsv(readings('new-7', 10), 496)
          .toString()
          .split(/(?<=\n)/);
        const text = rows.join('');
        const body = gzipSync(headings + text.repeat((250 * 2 ** 20) / text.length), { level: 1 });
        return file('/v1/imports', body, { forS: DOWNLOAD_S });
      },
    },
    reports: {
      'history, a year of 5-minute readings': () => history('year'),
      'time of use, the same meter': () => get(dense, timeOfUse),
      'fleet report, the same meter': () =>
        get(dense, `/v1/reports/fleet?${ALL_TIME}&to=2025-01-01&group=year`),
      'time of use, 10,000 meters': () =>
        get(fleet, `/v1/reports/time-of-use?limit=10000&to=2025-04-04&${TARIFF}`),
      'time of use, the same as CSV': () =>
        download(fleet, `/v1/reports/time-of-use?format=csv&to=2025-04-04&${TARIFF}`),
      'fleet report, 10,000 meters': () => get(fleet, '/v1/reports/fleet'),
      'sync plan, a page of 1,000': () => get(fleet, '/v1/reports/sync-plan?days=3650&limit=1000'),
      'sync plan, whole': () => get(fleet, '/v1/reports/sync-plan?days=3650&format=csv'),
      'history, three years of 5-minute readings': () => history('years'),
    },
    downloads: {
      'samples of a year as CSV': () => get(dense, '/v1/exports/samples?device=year'),
      'calibrations as CSV': () => download(fleet, '/v1/exports/calibrations'),
      'updates as CSV': () => download(fleet, '/v1/exports/updates'),
      'a page of 1,000 updates': () => get(fleet, '/v1/updates?limit=1000'),
      'tenant export, 10,000 meters': () => download(fleet, '/v1/tenant/export'),
      'firmware headers': () => [
        get(fleet, '/v1/devices/M-0000001/tables.h'),
        get(fleet, '/v1/profiles/meter/tables.h'),
      ],
    },
    corrections: {
      'overwriting a sample each of 10,000 meters': async () => {
        const each = (tempC) => ({
          samples: times(ROWS, (i) => ({
            device: `M-${String(i).padStart(7, '0')}`,
            at: '2025-04-03T00:00:01Z',
            tempC,
          })),
        });
        await fleet.send('POST', '/v1/telemetry', each(1));
        return post('/v1/telemetry?replace=true&import=new', each(2), { as: fleet, status: 202 });
      },
      'undoing that': async () => {
        const { items } = await fleet.send('GET', '/v1/imports');
        return post(`/v1/imports/${items[0].id}/undo`, {}, { as: fleet });
      },
      'undoing an import of 100,000 samples': async () => {
        let id = 'new';
        for (let first = 0; first < 10 * ROWS; first += ROWS)
          id = (
            await dense.send('POST', `/v1/telemetry?import=${id}`, {
              samples: readings('new-8', ROWS, first),
            })
          ).import;
        return post(`/v1/imports/${id}/undo`, {});
      },
    },
    // The last request of each is another tenant's, and is the one that is timed.
    'at once': {
      '4 ntc-fits, beside one': () => {
        const fit = ntcFit(csv(make.ntcTable(99_000)));
        return [...times(4, () => fit), { ...fit, as: fleet }];
      },
      '6 reports of a year, beside a fleet report': () => [
        ...times(3, () => [history('year'), get(dense, timeOfUse)]).flat(),
        get(fleet, '/v1/reports/fleet'),
      ],
      '6 uploads of 16 MiB, beside a calibration': () => [
        ...times(6, (i) => fullSamples(`new-${10 + i}`)),
        { ...calibration(), as: fleet },
      ],
      '6 sample exports, beside a sync plan': () => [
        ...times(6, () => download(dense, '/v1/exports/samples?device=year')),
        get(fleet, '/v1/reports/sync-plan?days=3650&format=csv'),
      ],
    },
  };
}
