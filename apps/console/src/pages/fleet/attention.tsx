import { Link } from 'react-router';
import { api } from '../../data/api.js';
import { count, number, words } from '../../format.js';
import { DataTable } from '../../ui/data-table.js';
import { address, pathOf } from '../../ui/links.js';
import { Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';
import { Notice, Status } from '../../ui/status.js';
import { DEVICE_COLUMNS } from '../devices/columns.js';

const ROWS = 6;

/** Rollouts that go no further until somebody acts. */
export function WaitingRollouts({ profile }: { profile?: string }) {
  const rollouts =
    api.useQuery('get', '/v1/rollouts', { params: { query: { limit: 100 } } }).data?.items ?? [];
  return rollouts
    .filter((rollout) => rollout.state !== 'running' || rollout.awaitingApproval > 0)
    .filter((rollout) => profile === undefined || rollout.profile === profile)
    .map(({ profile: name, state, reason, awaitingApproval }) => (
      <Notice key={name} tone={state === 'stopped' ? 'bad' : 'warn'}>
        <Link to={pathOf('rollouts', name)}>The rollout of {name}</Link>{' '}
        {state === 'running'
          ? `has ${count(awaitingApproval, 'update')} to approve.`
          : `is ${state.replace('-', ' ')}. ${reason ?? ''}`}
      </Notice>
    ));
}

export function WorstDevices({ scope }: { scope: { profile?: string; group?: string } }) {
  const filter = { ...scope, standing: 'outside', sort: 'urgency' } as const;
  const devices = api.useQuery('get', '/v1/devices', { params: { query: { ...filter, limit: ROWS } } });
  const { id, offset, rate, flags } = DEVICE_COLUMNS;
  return (
    <Panel
      title="Needs attention first"
      actions={<Link to={address('/devices', filter)}>All outside tolerance</Link>}
    >
      <Loaded query={devices}>
        {({ items }) => (
          <DataTable
            label="Most urgent devices"
            rows={items}
            columns={[id, offset, rate, flags]}
            empty="No device is known to be outside its tolerance."
          />
        )}
      </Loaded>
    </Panel>
  );
}

export function AlertCounts() {
  const counts = api.useQuery('get', '/v1/alerts/counts');
  return (
    <Panel title="Alerts, of all devices" actions={<Link to="/alerts">All alerts</Link>}>
      <Loaded query={counts}>
        {({ items }) => (
          <DataTable
            label="Alerts by type"
            rows={items}
            empty="No alert is open."
            columns={[
              {
                title: 'Alert',
                cell: ({ type }) => <Link to={address('/alerts', { type })}>{words(type)}</Link>,
              },
              { title: 'Severity', cell: ({ severity }) => <Status state={severity} /> },
              { title: 'Open', kind: 'number', cell: ({ open }) => number(open) },
              { title: 'Seen or snoozed', kind: 'number', cell: ({ acknowledged }) => number(acknowledged) },
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}
