import type { Schemas } from '#client';
import { Link } from 'react-router';
import { api, KEEP_PREVIOUS } from '../../data/api.js';
import { useNameInPath } from '../../data/view.js';
import { NONE, offset, rate, time } from '../../format.js';
import { useIsAdmin } from '../../session/me.js';
import { DataTable } from '../../ui/data-table.js';
import { Figure, Figures } from '../../ui/facts.js';
import { address, NameLink } from '../../ui/links.js';
import { Loaded } from '../../ui/loaded.js';
import { Page, Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { Status } from '../../ui/status.js';
import { ALERT_COLUMNS } from '../alerts/columns.js';
import { UPDATE_COLUMNS } from '../updates/columns.js';
import { Corrections } from './corrections.js';
import { CrystalPanel, NetRatePanel } from './crystal-charts.js';
import { DeviceControls, DeviceNotices, Outlook } from './device-controls.js';
import { ChargerPanel, SensorPanel } from './peripherals.js';
import { RegistersPanel } from './registers.js';
import { TimeCharts } from './time-charts.js';

type Device = Schemas['DeviceDetail'];

function Headline({ device: { clock, inForce, newestSampleAt } }: { device: Device }) {
  const sigma = clock?.rateSigmaSPerDay;
  return (
    <Figures>
      <Figure label="Offset" value={offset(clock?.offsetMs)}>
        {newestSampleAt ? `at ${time(newestSampleAt)}` : 'no sample yet'}
      </Figure>
      <Figure label="Rate" value={rate(clock?.rateSPerDay)}>
        {sigma === undefined ? 'not known yet' : `± ${rate(2 * sigma, false)} (2σ)`}
      </Figure>
      <Figure label="Untrimmed, it would be" value={offset(clock?.untrimmedOffsetMs)}>
        {clock?.untrimmedRateSPerDay === undefined
          ? 'not known yet'
          : `at ${rate(clock.untrimmedRateSPerDay)}`}
      </Figure>
      <Figure label="In force" value={inForce ? `Version ${inForce.version}` : NONE}>
        {inForce ? <Status state={inForce.verdict ?? inForce.state} /> : 'no update yet'}
      </Figure>
    </Figures>
  );
}

function Alerts({ id }: { id: string }) {
  const alerts = api.useQuery('get', '/v1/alerts', { params: { query: { device: id } } });
  const { status, type, message, opened, controls } = ALERT_COLUMNS;
  const columns = [status, type, message, opened, useIsAdmin() && controls];
  return (
    <Panel title="Alerts">
      <Loaded query={alerts}>
        {({ items }) => (
          <DataTable label="Alerts" rows={items} columns={columns} keyOf={(alert) => alert.id} />
        )}
      </Loaded>
    </Panel>
  );
}

function Updates({ id }: { id: string }) {
  const query = { device: id, ...usePaging(10) };
  const updates = api.useQuery('get', '/v1/updates', { params: { query } }, KEEP_PREVIOUS);
  const { version, state, applied, reason, outcome } = UPDATE_COLUMNS;
  return (
    <Panel
      title="Updates"
      actions={<Link to={address('/audit', { device: id })}>Audit log of this device</Link>}
    >
      <Outlook id={id} />
      <PagedTable
        label="Updates"
        query={updates}
        columns={[version, state, applied, reason, outcome]}
        keyOf={(update) => update.id}
        empty="No update has been made for this device."
      />
    </Panel>
  );
}

function Overview({ device }: { device: Device }) {
  const { id } = device;
  const calibration = api.useQuery('get', '/v1/devices/{id}/calibration', { params: { path: { id } } });
  const updates = api.useQuery('get', '/v1/updates', { params: { query: { device: id, limit: 200 } } });
  return (
    <>
      <DeviceNotices device={device} />
      <Headline device={device} />
      <Panel title="How this clock is kept">
        <p>{device.management}</p>
      </Panel>
      {device.alerts.length > 0 && <Alerts id={id} />}
      <TimeCharts
        device={device}
        forecast={calibration.data?.rtc.forecast ?? []}
        updates={updates.data?.items ?? []}
      />
      <Loaded query={calibration}>
        {({ rtc, sensor, charger }) => (
          <div className="columns">
            <CrystalPanel device={device} clock={rtc} />
            <NetRatePanel device={device} clock={rtc} />
            {sensor && <SensorPanel sensor={sensor} />}
            {charger && <ChargerPanel charger={charger} />}
            <RegistersPanel device={device} />
          </div>
        )}
      </Loaded>
      <Updates id={id} />
      <Corrections device={device} />
    </>
  );
}

export function DevicePage() {
  const id = useNameInPath();
  const query = api.useQuery('get', '/v1/devices/{id}', { params: { path: { id } } });
  const { data } = query;
  return (
    <Page
      title={id}
      note={
        data && (
          <>
            <Status state={data.standing} /> Profile <NameLink page="profiles" name={data.profile} />
            {data.group !== null && (
              <>
                {' · group '}
                <Link to={address('/devices', { group: data.group })}>{data.group}</Link>
              </>
            )}
            {` · last heard ${time(data.heardAt)}`}
          </>
        )
      }
      actions={data && <DeviceControls device={data} />}
    >
      <Loaded query={query}>{(device) => <Overview device={device} />}</Loaded>
    </Page>
  );
}
