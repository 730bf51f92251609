import type { Schemas } from '#client';
import { api, client } from '../../data/api.js';
import { NONE, number, time } from '../../format.js';
import { Download } from '../../ui/action.js';
import type { Column } from '../../ui/data-table.js';
import { NameLink } from '../../ui/links.js';
import { Page, Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { Status, Tag } from '../../ui/status.js';
import { stageOf, TALLY_COLUMNS, VerdictBar } from './rollout-parts.js';

const COLUMNS: Column<Schemas['Rollout']>[] = [
  { title: 'Profile', cell: ({ profile }) => <NameLink page="rollouts" name={profile} /> },
  { title: 'State', cell: ({ state }) => <Status state={state} /> },
  {
    title: 'Stage',
    kind: 'prose',
    cell: (rollout) => (
      <>
        {stageOf(rollout)}
        <div className="muted">{rollout.reason ?? `Since ${time(rollout.startedAt)}`}</div>
      </>
    ),
  },
  {
    title: 'Admitted',
    kind: 'number',
    cell: ({ reached, devices }) => `${number(reached)} of ${number(devices)}`,
  },
  { title: 'Verdicts', cell: (rollout) => <VerdictBar tally={rollout} devices={rollout.devices} /> },
  ...TALLY_COLUMNS,
  {
    title: 'To approve',
    kind: 'number',
    cell: ({ awaitingApproval }) =>
      awaitingApproval > 0 ? <Tag tone="warn">{number(awaitingApproval)}</Tag> : NONE,
  },
];

export function RolloutsPage() {
  const rollouts = api.useQuery('get', '/v1/rollouts', { params: { query: usePaging() } });
  return (
    <Page
      title="Rollouts"
      note="A profile's updates go to a few canaries first, and then to more devices in waves, as the clocks show that they work."
      actions={
        <Download
          label="Export updates"
          fileName="updates.csv"
          fetchFile={() => client.GET('/v1/exports/updates', { parseAs: 'blob' })}
        />
      }
    >
      <Panel>
        <PagedTable
          label="Rollouts"
          query={rollouts}
          columns={COLUMNS}
          keyOf={({ profile }) => profile}
          empty="There is no profile yet, and so no rollout."
        />
      </Panel>
    </Page>
  );
}
