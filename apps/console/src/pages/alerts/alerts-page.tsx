import { Checkbox } from '@mantine/core';
import { api, client, KEEP_PREVIOUS } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { words } from '../../format.js';
import { Download } from '../../ui/action.js';
import { ChoiceFilter, ProfileFilter, TextFilter } from '../../ui/filters.js';
import { Page, Panel } from '../../ui/page.js';
import { usePaging } from '../../ui/paged-table.js';
import { AlertTable } from './alert-table.js';
import { rowOfAlert, rowOfCause, type AlertQuery } from './rows.js';

const STATUSES = {
  open: 'Open',
  acknowledged: 'Acknowledged',
  snoozed: 'Snoozed',
  cleared: 'Cleared',
  all: 'All',
};
const SEVERITIES = { critical: 'Critical', warning: 'Warning', info: 'Info' };
const LAYOUTS = { true: 'Each alert' };

function useFilter(): AlertQuery {
  const view = useView();
  const status = view.choice('status', STATUSES);
  return {
    status: status === undefined || status === 'snoozed' ? 'active' : status,
    snoozed: status === 'all' ? undefined : status === 'snoozed',
    severity: view.choice('severity', SEVERITIES),
    type: view.get('type'),
    profile: view.get('profile'),
    group: view.get('group'),
    ungrouped: view.get('ungrouped') ? true : undefined,
    device: view.get('device'),
  };
}

export function AlertsPage() {
  const view = useView();
  const filter = useFilter();
  const isEach = !!view.choice('each', LAYOUTS);
  const params = { query: { ...filter, ...usePaging() } };
  const alerts = api.useQuery(
    'get',
    '/v1/alerts',
    { params },
    {
      ...KEEP_PREVIOUS,
      enabled: isEach,
      select: ({ items, next }) => ({ items: items.map(rowOfAlert), next }),
    },
  );
  const causes = api.useQuery(
    'get',
    '/v1/alerts/causes',
    { params },
    {
      ...KEEP_PREVIOUS,
      enabled: !isEach,
      select: ({ items, next }) => ({ items: items.map((cause) => rowOfCause(cause, filter)), next }),
    },
  );
  const rows = isEach ? alerts : causes;
  const counts = api.useQuery('get', '/v1/alerts/counts').data?.items ?? [];
  const listed = (rows.data?.items ?? []).map(({ alert }) => alert);
  const types = [...counts, ...listed, filter].flatMap(({ type }) => type ?? []).sort();
  const isFiltered = ['status', 'severity', 'type', 'profile', 'group', 'device'].some(view.get);

  return (
    <Page
      title="Alerts"
      note={
        isEach
          ? 'Newest first.'
          : 'The most severe first. Alerts of one type in one profile share a row, or in one group where a gateway is the likely cause.'
      }
      actions={
        <Download
          label="Export alerts"
          fileName="alerts.csv"
          fetchFile={() => client.GET('/v1/exports/alerts', { params: { query: filter }, parseAs: 'blob' })}
        />
      }
    >
      <div className="filters" role="search">
        <ChoiceFilter name="status" label="Status" choices={STATUSES} unset="Current" />
        <ChoiceFilter name="severity" label="Severity" choices={SEVERITIES} />
        <ChoiceFilter
          name="type"
          label="Alert"
          choices={Object.fromEntries(types.map((type) => [type, words(type)]))}
        />
        <ProfileFilter />
        <TextFilter name="group" label="Group" placeholder="All" />
        <TextFilter name="device" label="Device" placeholder="Whole id" />
        <ChoiceFilter name="each" label="Rows" choices={LAYOUTS} unset="By cause" />
        {filter.ungrouped && (
          <Checkbox
            label="Only without a group"
            checked
            onChange={() => view.set({ ungrouped: undefined })}
          />
        )}
      </div>
      <Panel>
        <AlertTable
          query={rows}
          scope={[filter, isEach]}
          empty={isFiltered ? 'No alert matches these filters.' : 'No alert needs attention.'}
        />
      </Panel>
    </Page>
  );
}
