import { api, KEEP_PREVIOUS } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { ChoiceFilter, ProfileFilter, TextFilter } from '../../ui/filters.js';
import { Page, Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { DEVICE_COLUMNS, STANDINGS } from './columns.js';

const HOLDS = { true: 'Held', false: 'Not held' };
const SORTS = { urgency: 'Most urgent', offset: 'Largest offset', rate: 'Largest rate' };

export function DevicesPage() {
  const view = useView();
  const held = view.choice('held', HOLDS);
  const filter = {
    search: view.get('search'),
    profile: view.get('profile'),
    group: view.get('group'),
    standing: view.choice('standing', STANDINGS),
    held: held && held === 'true',
  };
  const query = { ...filter, sort: view.choice('sort', SORTS), ...usePaging() };
  const devices = api.useQuery('get', '/v1/devices', { params: { query } }, KEEP_PREVIOUS);
  const isFiltered = Object.values(filter).some((value) => value !== undefined);

  return (
    <Page title="Devices" note="Estimates at each device's newest sample. Positive means ahead, or gaining.">
      <div className="filters" role="search">
        <TextFilter name="search" label="Search" placeholder="Part of an id" />
        <ProfileFilter />
        <TextFilter name="group" label="Group" placeholder="All" />
        <ChoiceFilter name="standing" label="Tolerance" choices={STANDINGS} />
        <ChoiceFilter name="held" label="Hold" choices={HOLDS} />
        <ChoiceFilter name="sort" label="Sort by" choices={SORTS} unset="Id" />
      </div>
      <Panel>
        <PagedTable
          label="Devices"
          query={devices}
          columns={Object.values(DEVICE_COLUMNS)}
          keyOf={({ id }) => id}
          empty={isFiltered ? 'No device matches these filters.' : 'No device is registered yet.'}
        />
      </Panel>
    </Page>
  );
}
