import type { Schemas } from '#client';
import { NativeSelect, TextInput } from '@mantine/core';
import { useState } from 'react';
import { api, client } from '../../data/api.js';
import { NONE, time, words } from '../../format.js';
import { useMe } from '../../session/me.js';
import { Action } from '../../ui/action.js';
import { optionsOf } from '../../ui/filters.js';
import { FormDialog, type FieldReader } from '../../ui/form-dialog.js';
import { Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { Tag } from '../../ui/status.js';

type Key = Schemas['Key'];

const ROLES: Record<Key['role'], string> = {
  viewer: 'Viewer: reads only',
  operator: 'Operator: also handles alerts, pauses and pins',
  gateway: 'Gateway: posts telemetry, delivers updates',
  admin: 'Admin: everything',
};

function NewKey() {
  const [role, setRole] = useState<Key['role']>('viewer');
  async function create(field: FieldReader) {
    const expiry = field('expiry');
    const body = {
      role,
      name: field('name'),
      group: field('group'),
      expiresAt: expiry && `${expiry}T00:00:00Z`,
    };
    return (await client.POST('/v1/keys', { body })).data!.key;
  }
  return (
    <FormDialog primary label="New key" submit={create}>
      <TextInput name="name" label="Name" description="Who or what will use it" data-autofocus />
      <NativeSelect
        label="Role"
        data={optionsOf(ROLES)}
        value={role}
        onChange={(event) => setRole(event.target.value as Key['role'])}
      />
      {role === 'gateway' && (
        <TextInput
          name="group"
          label="Group"
          description="The key then works only for this group's devices"
        />
      )}
      <TextInput
        name="expiry"
        type="date"
        label="Expires"
        description="At 00:00 UTC; leave it empty for never"
      />
    </FormDialog>
  );
}

function Revoke({ id, name, role }: Key) {
  const isOwn = id === useMe().keyId;
  return (
    <Action
      compact
      label="Revoke"
      tone="danger"
      confirm={{
        question: `Revoke ${name ?? `this ${role} key`}?`,
        consequence: `It stops working at once, for good.${isOwn ? ' You are signed in with it, and will be signed out.' : ''}`,
      }}
      run={() => client.DELETE('/v1/keys/{id}', { params: { path: { id } } })}
    />
  );
}

export function Keys() {
  const { keyId } = useMe();
  const keys = api.useQuery('get', '/v1/keys', { params: { query: usePaging() } });
  return (
    <Panel title="Keys" actions={<NewKey />}>
      <PagedTable
        label="Keys"
        query={keys}
        keyOf={({ id }) => id}
        columns={[
          {
            title: 'Name',
            cell: ({ id, name }) => (
              <>
                {name ?? 'Unnamed'} {id === keyId && <Tag>This key</Tag>}
              </>
            ),
          },
          { title: 'Role', cell: ({ role }) => words(role) },
          { title: 'Group', cell: ({ group }) => group ?? NONE },
          { title: 'Id', cell: ({ id }) => <code>{id}</code> },
          { title: 'Made', cell: ({ createdAt }) => time(createdAt) },
          { title: 'Expires', cell: ({ expiresAt }) => (expiresAt ? time(expiresAt) : 'Never') },
          { title: 'Actions', cell: (key) => <Revoke {...key} /> },
        ]}
      />
    </Panel>
  );
}
