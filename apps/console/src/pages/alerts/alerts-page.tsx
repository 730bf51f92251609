import { api, client, KEEP_PREVIOUS } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { words } from '../../format.js';
import { useIsAdmin } from '../../session/me.js';
import { Download } from '../../ui/action.js';
import { ChoiceFilter, TextFilter } from '../../ui/filters.js';
import { Page, Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { ALERT_COLUMNS } from './columns.js';

const STATUSES = { open: 'Open', acknowledged: 'Acknowledged', cleared: 'Cleared', all: 'All' };

export function AlertsPage() {
  const view = useView();
  const isAdmin = useIsAdmin();
  const filter = {
    status: view.choice('status', STATUSES),
    type: view.get('type'),
    device: view.get('device'),
  };
  const query = { ...filter, ...usePaging() };
  const alerts = api.useQuery('get', '/v1/alerts', { params: { query } }, KEEP_PREVIOUS);
  const counts = api.useQuery('get', '/v1/alerts/counts').data?.items ?? [];
  const types = [...counts, ...(alerts.data?.items ?? []), filter].flatMap(({ type }) => type ?? []).sort();
  const { controls, ...columns } = ALERT_COLUMNS;

  return (
    <Page
      title="Alerts"
      note="Newest first. A cleared alert opens again if its cause persists."
      actions={
        <Download
          label="Export alerts"
          fileName="alerts.csv"
          fetchFile={() => client.GET('/v1/exports/alerts', { parseAs: 'blob' })}
        />
      }
    >
      <div className="filters" role="search">
        <ChoiceFilter name="status" label="Status" choices={STATUSES} unset="Not cleared" />
        <ChoiceFilter
          name="type"
          label="Alert"
          choices={Object.fromEntries(types.map((type) => [type, words(type)]))}
        />
        <TextFilter name="device" label="Device" placeholder="Whole id" />
      </div>
      <Panel>
        <PagedTable
          label="Alerts"
          query={alerts}
          columns={[...Object.values(columns), isAdmin && controls]}
          keyOf={({ id }) => id}
          empty={
            Object.values(filter).some(Boolean) ? 'No alert matches these filters.' : 'No alert is open.'
          }
        />
      </Panel>
    </Page>
  );
}
