import type { Schemas } from '#client';
import { api, client, KEEP_PREVIOUS } from '../../data/api.js';
import { count, NONE, number, time } from '../../format.js';
import { Action } from '../../ui/action.js';
import { Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';

function Undo({ id, name, state, accepted, overwritten, created, undoneAt }: Schemas['Import']) {
  if (state === 'undone') return `Undone at ${time(undoneAt)}`;
  return (
    <Action
      compact
      label={state === 'undoing' ? 'Finish undoing' : 'Undo'}
      tone="danger"
      confirm={{
        question: `Undo the import of ${name ?? count(accepted, 'sample')}?`,
        consequence:
          `The readings of its ${count(accepted, 'sample')} are deleted, and the ${count(overwritten, 'sample')} that it overwrote come back. ` +
          `Of the ${count(created, 'device')} that it registered, those that nothing else has used are deleted. ` +
          'A trim that has been delivered stays in force until the next update.',
      }}
      run={() => client.POST('/v1/imports/{id}/undo', { params: { path: { id } } })}
    />
  );
}

export function PastImports() {
  const imports = api.useQuery('get', '/v1/imports', { params: { query: usePaging(10) } }, KEEP_PREVIOUS);
  return (
    <Panel title="Imports of samples">
      <PagedTable
        label="Imports of samples"
        query={imports}
        keyOf={({ id }) => id}
        empty="No samples have been imported."
        columns={[
          { title: 'When', cell: ({ createdAt }) => time(createdAt) },
          { title: 'File', kind: 'prose', cell: ({ name }) => name ?? NONE },
          { title: 'Samples', cell: ({ accepted }) => number(accepted) },
          { title: 'Overwritten', cell: ({ overwritten }) => number(overwritten) },
          { title: 'New devices', cell: ({ created }) => number(created) },
          { title: 'First sample', cell: ({ firstSampleAt }) => time(firstSampleAt) },
          { title: 'Last sample', cell: ({ lastSampleAt }) => time(lastSampleAt) },
          { title: 'Undo', cell: (row) => <Undo {...row} /> },
        ]}
      />
    </Panel>
  );
}
