// Two ways to close the loop. Each gives a link for some meters, and can calibrate a device from a log.
import { curvesOf } from '#control';
import { ApiClient, Gateway } from '#simulator';
import { startThrowAway } from '../../dist/apps/cli/src/serve/index.js';
import { ClockLoop } from '../../test/support/clock-loop.mjs';
import { MemoryFleet } from '../../test/support/memory-fleet.mjs';

const LOG_RTC = { part: 'mcp79410', mode: 'table' };
const ROWS_PER_REQUEST = 10_000;

/** The real API and workers on a throw-away Postgres, with a new tenant for each fleet. */
export async function throughService() {
  const service = await startThrowAway({ host: '127.0.0.1', port: 0 });
  const root = new ApiClient(service.url, service.rootKey);
  let tenants = 0;
  const newTenant = async () =>
    new ApiClient(
      service.url,
      (await root.request('POST', '/v1/tenants', { name: `Fleet ${++tenants}` })).key,
    );
  const curveOf = async (api, id) => (await api.request('GET', `/v1/devices/${id}/calibration`)).rtc;

  return {
    async connect(meters) {
      const api = await newTenant();
      const gateway = new Gateway(api, meters);
      await gateway.install();
      return {
        run: (days, onDay) => gateway.run(days, onDay),
        calibration: (meter) => curveOf(api, meter.id),
        alertTypes: async () => (await api.list('/v1/alerts')).map(({ type }) => type),
      };
    },
    async calibrate(samples) {
      const api = await newTenant();
      await api.request('PUT', '/v1/profiles/log', { rtc: LOG_RTC });
      await api.request('POST', '/v1/devices', { devices: [{ id: 'log', profile: 'log' }] });
      const rows = samples.map(({ atMs, ...fields }) => ({ device: 'log', at: new Date(atMs), ...fields }));
      for (let first = 0; first < rows.length; first += ROWS_PER_REQUEST)
        await api.request('POST', '/v1/telemetry', { samples: rows.slice(first, first + ROWS_PER_REQUEST) });
      await api.settle();
      return curveOf(api, 'log');
    },
    stop: () => service.stop(),
  };
}

/** The controller alone, with its data in memory: several times faster, for tuning. */
export function inProcess() {
  return {
    connect(meters) {
      const loop = new ClockLoop(meters);
      loop.install();
      return loop;
    },
    calibrate(samples) {
      const fleet = new MemoryFleet();
      fleet.addProfile('log', { rtc: LOG_RTC });
      fleet.register({ id: 'log', profile: 'log' });
      fleet.ingest(samples.map((sample) => ({ device: 'log', ...sample })));
      fleet.settle();
      return curvesOf(fleet.recordOf(fleet.devices.get('log'))).rtc;
    },
    stop() {},
  };
}
