import type { Schemas } from '#client';
import { TextInput } from '@mantine/core';
import { api, client } from '../../data/api.js';
import { NONE, time, words } from '../../format.js';
import { useMe } from '../../session/me.js';
import { Action } from '../../ui/action.js';
import { FormDialog, type FieldReader } from '../../ui/form-dialog.js';
import { Page, Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { Tag } from '../../ui/status.js';
import { ZoneList } from '../../ui/zone-list.js';
import { Provider } from './provider.js';

function EndSession({ id, person }: Schemas['Session']) {
  return (
    <Action
      compact
      label="End"
      tone="danger"
      confirm={{
        question: `End this session of ${person.name}?`,
        consequence:
          'It stops working at once. To keep the person from signing in again, take them out of their group at the identity provider.',
      }}
      run={() => client.DELETE('/v1/sessions/{id}', { params: { path: { id } } })}
    />
  );
}

function Sessions() {
  const { keyId } = useMe();
  const sessions = api.useQuery('get', '/v1/sessions', { params: { query: usePaging() } });
  return (
    <Panel title="Who is signed in">
      <PagedTable
        label="Sessions"
        query={sessions}
        keyOf={({ id }) => id}
        empty="Nobody is signed in through the identity provider."
        columns={[
          {
            title: 'Name',
            kind: 'prose',
            cell: ({ id, person }) => (
              <>
                {person.name} {id === keyId && <Tag>This session</Tag>}
              </>
            ),
          },
          { title: 'Email', cell: ({ person }) => person.email ?? NONE },
          { title: 'Role', cell: ({ role }) => words(role) },
          { title: 'Signed in', cell: ({ createdAt }) => time(createdAt) },
          { title: 'Expires', cell: ({ expiresAt }) => time(expiresAt) },
          { title: 'Actions', cell: (session) => <EndSession {...session} /> },
        ]}
      />
    </Panel>
  );
}

function Zone() {
  const { zone } = useMe().tenant;
  async function save(field: FieldReader) {
    await client.PATCH('/v1/tenant', { body: { zone: field('zone') ?? null } });
  }
  return (
    <Panel
      title="Time zone"
      note={`The console shows times in ${zone ?? 'UTC'}. A report with a tariff uses the tariff's zone.`}
      actions={
        <FormDialog label="Change the zone" submitLabel="Save" submit={save}>
          <TextInput
            name="zone"
            label="Time zone"
            placeholder="UTC"
            list="zones"
            defaultValue={zone ?? ''}
            data-autofocus
          />
          <ZoneList />
        </FormDialog>
      }
    />
  );
}

export function TeamPage() {
  return (
    <Page title="Team">
      <Provider />
      <Sessions />
      <Zone />
    </Page>
  );
}
