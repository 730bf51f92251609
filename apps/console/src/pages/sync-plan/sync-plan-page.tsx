import type { Schemas } from '#client';
import { api, client, KEEP_PREVIOUS } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { DAY_MS, NONE, number, offset, rate, span, time } from '../../format.js';
import { Download } from '../../ui/action.js';
import type { Column } from '../../ui/data-table.js';
import { ChoiceFilter, ProfileFilter, TextFilter } from '../../ui/filters.js';
import { NameLink } from '../../ui/links.js';
import { Page, Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { Tag } from '../../ui/status.js';

type Item = Schemas['SyncPlanItem'];

const DAYS = { '0': 'Due already', '1': '1 day', '7': '7 days', '90': '90 days', '365': '365 days' };
const TIMES = { outsideAt: 'Expected time' };
const ADVICE: Record<Item['cause'], string | undefined> = {
  drift: undefined,
  unknown: undefined,
  'time-scale': 'Check its time zone or time scale first',
  mains: 'It counts mains cycles',
  stopped: 'The clock has stopped',
};
/** A later time says only that the clock is not expected to leave. */
const FAR_MS = 3650 * DAY_MS;

const aheadMs = (at: string, { asOf }: Item) => Date.parse(at) - Date.parse(asOf);

function Due({ item }: { item: Item }) {
  const [leftMs, advice] = [aheadMs(item.setBy, item), ADVICE[item.cause]];
  const isOutside = Math.abs(item.offsetMs) > 1000 * item.maxOffsetS;
  const bad = isOutside ? 'Outside' : aheadMs(item.outsideAt, item) <= 0 && 'Likely outside';
  return (
    <>
      {bad ? <Tag tone="bad">{bad}</Tag> : leftMs <= 0 ? <Tag tone="warn">Now</Tag> : `In ${span(leftMs)}`}
      {advice && <div className="muted">{advice}</div>}
    </>
  );
}

const COLUMNS: Column<Item>[] = [
  { title: 'Device', cell: ({ device }) => <NameLink page="devices" name={device} /> },
  { title: 'Due', cell: (item) => <Due item={item} /> },
  { title: 'Set by', cell: ({ setBy }) => time(setBy) },
  {
    title: 'Expected outside',
    cell: (item) => (aheadMs(item.outsideAt, item) > FAR_MS ? 'Not in ten years' : time(item.outsideAt)),
  },
  { title: 'Offset', kind: 'number', cell: ({ offsetMs }) => offset(offsetMs) },
  {
    title: 'Rate',
    kind: 'number',
    cell: ({ rateSPerDay, rateSigmaSPerDay }) =>
      rateSPerDay === null || rateSigmaSPerDay === null
        ? 'Unknown'
        : `${number(rateSPerDay, { digits: 2, signed: true })} ± ${rate(2 * rateSigmaSPerDay, false)}`,
  },
  { title: 'Profile', cell: ({ profile }) => <NameLink page="profiles" name={profile} /> },
  { title: 'Group', cell: ({ group }) => group ?? NONE },
];

export function SyncPlanPage() {
  const view = useView();
  const request = {
    days: Number(view.choice('days', DAYS) ?? 30),
    by: view.choice('by', TIMES) ?? ('setBy' as const),
    profile: view.get('profile'),
    group: view.get('group'),
  };
  const query = { ...request, ...usePaging() };
  const plan = api.useQuery('get', '/v1/reports/sync-plan', { params: { query } }, KEEP_PREVIOUS);

  return (
    <Page
      title="Sync plan"
      note="Which clocks must be set, and by when. At the time under “Set by”, about 99 clocks in 100 are still within their limit. Days count from each profile's newest data, and offsets are at each device's newest sample."
      actions={
        <Download
          label="Download CSV"
          fileName="sync-plan.csv"
          fetchFile={() =>
            client.GET('/v1/reports/sync-plan', {
              params: { query: { ...request, format: 'csv' } },
              parseAs: 'blob',
            })
          }
        />
      }
    >
      <div className="filters" role="search">
        <ChoiceFilter name="days" label="Look ahead" choices={DAYS} unset="30 days" />
        <ChoiceFilter name="by" label="Order by" choices={TIMES} unset="Set by" />
        <ProfileFilter />
        <TextFilter name="group" label="Group" placeholder="All" />
      </div>
      <Panel>
        <PagedTable
          label="Clocks to set"
          query={plan}
          columns={COLUMNS}
          keyOf={({ device }) => device}
          empty="No clock is known to need setting in that time. A clock whose rate is unknown is listed only once it is outside."
        />
      </Panel>
    </Page>
  );
}
