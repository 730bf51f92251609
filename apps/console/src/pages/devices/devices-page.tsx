import type { Schemas } from '#client';
import { api, client, KEEP_PREVIOUS } from '../../data/api.js';
import { readAll } from '../../data/bulk.js';
import { useView } from '../../data/view.js';
import { count, number } from '../../format.js';
import { useMayOperate } from '../../session/me.js';
import { Download, TaskButton } from '../../ui/action.js';
import { ChoiceFilter, ProfileFilter, TextFilter } from '../../ui/filters.js';
import { Page, Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { SelectionBar, useSelection } from '../../ui/selection.js';
import { DEVICE_COLUMNS, STANDINGS } from './columns.js';
import { DeviceActions } from './device-actions.js';
import { AddDevice } from './device-form.js';

const HOLDS = { true: 'Held', false: 'Not held' };
const SORTS = { urgency: 'Most urgent', offset: 'Largest offset', rate: 'Largest rate' };
/** A selection is kept in the browser. For more devices than this, import a file or use the API. */
const MOST_SELECTED = 10_000;

export function DevicesPage() {
  const view = useView();
  const mayOperate = useMayOperate();
  const held = view.choice('held', HOLDS);
  const filter = {
    search: view.get('search'),
    label: view.get('label'),
    profile: view.get('profile'),
    group: view.get('group'),
    standing: view.choice('standing', STANDINGS),
    held: held && held === 'true',
  };
  const sorted = { ...filter, sort: view.choice('sort', SORTS) };
  const query = { ...sorted, count: true, ...usePaging() };
  const devices = api.useQuery('get', '/v1/devices', { params: { query } }, KEEP_PREVIOUS);
  const isFiltered = Object.values(filter).some((value) => value !== undefined);
  const selection = useSelection<Schemas['Device']>(({ id }) => id, filter);
  const { items: shown = [], total = 0, totalIsExact = true } = devices.data ?? {};

  async function selectAll() {
    const read = (page: object) => client.GET('/v1/devices', { params: { query: { ...sorted, ...page } } });
    selection.set(await readAll(read, MOST_SELECTED), true);
  }

  return (
    <Page
      title="Devices"
      note="Estimates at each device's newest sample. Positive means ahead, or gaining."
      actions={
        <>
          <Download
            label="Export devices"
            fileName="devices.csv"
            fetchFile={() =>
              client.GET('/v1/exports/devices', { params: { query: sorted }, parseAs: 'blob' })
            }
          />
          <AddDevice />
        </>
      }
    >
      <div className="filters" role="search">
        <TextFilter name="search" label="Search" placeholder="Id, name or label" />
        <TextFilter name="label" label="Label" placeholder="Whole label" />
        <ProfileFilter />
        <TextFilter name="group" label="Group" placeholder="All" />
        <ChoiceFilter name="standing" label="Tolerance" choices={STANDINGS} />
        <ChoiceFilter name="held" label="Hold" choices={HOLDS} />
        <ChoiceFilter name="sort" label="Sort by" choices={SORTS} unset="Id" />
      </div>
      <Panel title={devices.data && `${totalIsExact ? '' : 'More than '}${count(total, 'device')}`}>
        {mayOperate && (
          <SelectionBar
            selection={selection}
            shown={devices.isPlaceholderData ? [] : shown}
            amount={count(selection.rows.length, 'device')}
          >
            {selection.rows.length < Math.min(total, MOST_SELECTED) && total > shown.length && (
              <TaskButton
                label={
                  totalIsExact && total <= MOST_SELECTED
                    ? `Select all ${number(total)}`
                    : `Select up to ${number(MOST_SELECTED)}`
                }
                run={selectAll}
              />
            )}
            <DeviceActions selection={selection} />
          </SelectionBar>
        )}
        <PagedTable
          label="Devices"
          query={devices}
          columns={[mayOperate && selection.column(({ id }) => id), ...Object.values(DEVICE_COLUMNS)]}
          keyOf={({ id }) => id}
          empty={isFiltered ? 'No device matches these filters.' : 'No device is registered yet.'}
        />
      </Panel>
    </Page>
  );
}
