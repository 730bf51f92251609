import type { Schemas } from '#client';
import { api, KEEP_PREVIOUS } from '../../data/api.js';
import { useNameInPath, useView } from '../../data/view.js';
import { number, share, time, words } from '../../format.js';
import { DataTable } from '../../ui/data-table.js';
import { Figure, Figures } from '../../ui/facts.js';
import { ChoiceFilter } from '../../ui/filters.js';
import { NameLink } from '../../ui/links.js';
import { Loaded } from '../../ui/loaded.js';
import { Page, Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { Notice, Status } from '../../ui/status.js';
import { UPDATE_COLUMNS, UPDATE_STATES } from '../updates/columns.js';
import { RolloutControls, stageOf, TALLY_COLUMNS, VerdictBar } from './rollout-parts.js';

type Rollout = Schemas['Rollout'];

function Waves({ waves }: { waves: Rollout['waves'] }) {
  return (
    <Panel title="Waves">
      <DataTable
        label="Waves"
        rows={waves}
        empty="No wave has been staged."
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

function Updates({ profile }: { profile: string }) {
  const query = { profile, state: useView().choice('state', UPDATE_STATES), ...usePaging(25) };
  const updates = api.useQuery('get', '/v1/updates', { params: { query } }, KEEP_PREVIOUS);
  return (
    <Panel
      title="Updates"
      note="Newest first"
      actions={
        <div className="filters inline">
          <ChoiceFilter name="state" label="State" choices={UPDATE_STATES} />
        </div>
      }
    >
      <PagedTable
        label="Updates"
        query={updates}
        columns={Object.values(UPDATE_COLUMNS)}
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
            <Figures>
              <Figure label="Devices reached" value={number(rollout.reached)}>
                of {number(rollout.devices)}
                {rollout.waiting > 0 && `; ${number(rollout.waiting)} waiting for a wave`}
              </Figure>
              <Figure label="Verified" value={number(rollout.verified)}>
                {share(rollout.verified, rollout.reached)} of those reached
              </Figure>
              <Figure label="Ineffective" value={number(rollout.ineffective)}>
                the clock did not follow
              </Figure>
              <Figure label="Undelivered" value={number(rollout.undelivered)}>
                failed or timed out
              </Figure>
              <Figure label="To approve" value={number(rollout.awaitingApproval)}>
                approval is {rollout.requireApproval ? 'required' : 'not required'}
              </Figure>
            </Figures>
            <Waves waves={rollout.waves} />
            <Updates profile={profile} />
          </>
        )}
      </Loaded>
    </Page>
  );
}
