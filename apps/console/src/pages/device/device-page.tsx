import type { Schemas } from '#client';
import { Link } from 'react-router';
import { api, KEEP_PREVIOUS } from '../../data/api.js';
import { useNameInPath } from '../../data/view.js';
import { ageMs, NONE, offset, rate, span, time } from '../../format.js';
import { Figure, Figures } from '../../ui/facts.js';
import { address, NameLink } from '../../ui/links.js';
import { Loaded } from '../../ui/loaded.js';
import { Page, Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { Notice, Status } from '../../ui/status.js';
import { AlertTable } from '../alerts/alert-table.js';
import { rowOfAlert } from '../alerts/rows.js';
import { Labels, Standing, useIsStale } from '../devices/columns.js';
import { updateColumns, useIsHalted } from '../updates/columns.js';
import { Corrections } from './corrections.js';
import { CrystalPanel, NetRatePanel } from './crystal-charts.js';
import { DeviceControls, DeviceNotices, Outlook } from './device-controls.js';
import { ChargerPanel, SensorPanel } from './peripherals.js';
import { DueRegistersPanel, RegistersPanel } from './registers.js';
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

function Staleness({ device }: { device: Device }) {
  const { newestSampleAt, heardAt } = device;
  return (
    useIsStale(device) && (
      <Notice tone="warn">
        The newest sample is {span(ageMs(newestSampleAt!))} old. The figures below are from then, and say
        nothing of the clock today. Data for this device was last uploaded or imported at {time(heardAt)}.
      </Notice>
    )
  );
}

function Alerts({ id }: { id: string }) {
  const alerts = api.useQuery(
    'get',
    '/v1/alerts',
    { params: { query: { device: id } } },
    {
      select: ({ items, next }) => ({ items: items.map(rowOfAlert), next }),
    },
  );
  return (
    <Panel title="Alerts">
      <AlertTable hidesSubject query={alerts} scope={id} empty="No alert is open." />
    </Panel>
  );
}

function Updates({ device: { id, profile } }: { device: Device }) {
  const query = { device: id, ...usePaging(10) };
  const updates = api.useQuery('get', '/v1/updates', { params: { query } }, KEEP_PREVIOUS);
  const { version, state, applied, reason, outcome } = updateColumns(useIsHalted(profile));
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
      <Staleness device={device} />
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
            <DueRegistersPanel device={device} />
          </div>
        )}
      </Loaded>
      <Updates device={device} />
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
            <Standing device={data} /> {data.name !== null && `${data.name} · `}profile{' '}
            <NameLink page="profiles" name={data.profile} />
            {data.group !== null && (
              <>
                {' · group '}
                <Link to={address('/devices', { group: data.group })}>{data.group}</Link>
              </>
            )}
            {data.newestSampleAt ? ` · newest sample ${time(data.newestSampleAt)} ` : ' · no sample yet '}
            <Labels labels={data.labels} />
          </>
        )
      }
      actions={data && <DeviceControls device={data} />}
    >
      <Loaded query={query}>{(device) => <Overview device={device} />}</Loaded>
    </Page>
  );
}
