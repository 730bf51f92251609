import type { Schemas } from '#client';
import { api, client, KEEP_PREVIOUS } from '../../data/api.js';
import { useNameInPath, useView } from '../../data/view.js';
import { number, time, words } from '../../format.js';
import { Download } from '../../ui/action.js';
import { DataTable } from '../../ui/data-table.js';
import { ChoiceFilter } from '../../ui/filters.js';
import { NameLink } from '../../ui/links.js';
import { Loaded } from '../../ui/loaded.js';
import { Page, Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { Notice, Status } from '../../ui/status.js';
import { UPDATE_STATES, updateColumns } from '../updates/columns.js';
import { RolloutProgress } from './progress.js';
import { RolloutControls, stageOf, TALLY_COLUMNS, VerdictBar } from './rollout-parts.js';

type Rollout = Schemas['Rollout'];

function Waves({ waves }: { waves: Rollout['waves'] }) {
  return (
    <Panel title="Waves">
      <DataTable
        label="Waves"
        rows={waves}
        empty="No device has joined a wave. A rollout that is open to every device from the start has no waves."
        columns={[
          { title: 'Wave', cell: ({ wave }) => (wave === 1 ? '1 (canaries)' : wave) },
          { title: 'Devices', kind: 'number', cell: ({ devices }) => number(devices) },
          { title: 'Verdicts', cell: (wave) => <VerdictBar tally={wave} devices={wave.devices} /> },
          ...TALLY_COLUMNS,
          { title: 'Too small to tell', kind: 'number', cell: ({ inconclusive }) => number(inconclusive) },
          { title: 'Verdict to come', kind: 'number', cell: ({ pending }) => number(pending) },
          { title: 'Clock not yet read', kind: 'number', cell: ({ unmeasured }) => number(unmeasured) },
        ]}
      />
    </Panel>
  );
}

function Updates({ rollout: { profile, state } }: { rollout: Rollout }) {
  const filter = { profile, state: useView().choice('state', UPDATE_STATES) };
  const query = { ...filter, ...usePaging(25) };
  const updates = api.useQuery('get', '/v1/updates', { params: { query } }, KEEP_PREVIOUS);
  return (
    <Panel
      title="Updates"
      note="Newest first"
      actions={
        <div className="filters inline">
          <ChoiceFilter name="state" label="State" choices={UPDATE_STATES} />
          <Download
            label="Export updates"
            fileName={`${profile} updates.csv`}
            fetchFile={() =>
              client.GET('/v1/exports/updates', { params: { query: filter }, parseAs: 'blob' })
            }
          />
        </div>
      }
    >
      <PagedTable
        label="Updates"
        query={updates}
        columns={Object.values(updateColumns(state !== 'running'))}
        keyOf={({ id }) => id}
        empty={
          query.state
            ? `No update is in the state "${words(query.state)}".`
            : 'This rollout has made no update yet.'
        }
      />
    </Panel>
  );
}

export function RolloutPage() {
  const profile = useNameInPath();
  const query = api.useQuery('get', '/v1/rollouts/{profile}', { params: { path: { profile } } });
  const { data } = query;
  return (
    <Page
      title={`Rollout of ${profile}`}
      note={
        data && (
          <>
            <Status state={data.state} /> {stageOf(data)} · since {time(data.startedAt)} · profile{' '}
            <NameLink page="profiles" name={profile} />
          </>
        )
      }
      actions={data && <RolloutControls rollout={data} />}
    >
      <Loaded query={query}>
        {(rollout) => (
          <>
            {rollout.reason && (
              <Notice tone={rollout.state === 'stopped' ? 'bad' : 'warn'}>{rollout.reason}</Notice>
            )}
            <RolloutProgress rollout={rollout} />
            <Waves waves={rollout.waves} />
            <Updates rollout={rollout} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
