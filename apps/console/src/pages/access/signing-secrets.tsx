import type { Schemas } from '#client';
import { TextInput } from '@mantine/core';
import { api, client } from '../../data/api.js';
import { count, NONE, number, time } from '../../format.js';
import { Action } from '../../ui/action.js';
import { DataTable } from '../../ui/data-table.js';
import { FormDialog, type FieldReader } from '../../ui/form-dialog.js';
import { Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';
import { Tag } from '../../ui/status.js';

function NewSecret() {
  async function create(field: FieldReader) {
    const { data } = await client.POST('/v1/signing-secrets', { body: { secret: field('secret') } });
    return data!.secret;
  }
  return (
    <FormDialog primary label="New signing secret" submit={create}>
      <p>
        Trimtab assumes that devices registered from now on have keys derived from the new secret, unless you
        fetched another key for them. Existing devices keep their keys until you move them.
      </p>
      <TextInput
        name="secret"
        label="Your own secret"
        description="32 random bytes, as 64 hex digits. Leave it empty to have one made."
        autoComplete="off"
        data-autofocus
      />
    </FormDialog>
  );
}

function Retire({ generation, devices, waiting }: Schemas['SigningSecret']) {
  const force = devices + waiting > 0;
  const stranded = force
    ? `Nothing more is signed for the ${count(devices + waiting, 'device')} on it, until each is given another key.`
    : 'No device is known to have its key from it.';
  const params = { path: { generation: String(generation) } };
  return (
    <Action
      compact
      label="Retire"
      tone="danger"
      confirm={{
        question: `Retire signing secret ${generation}?`,
        consequence: `It is erased for good. ${stranded}`,
      }}
      run={() => client.POST('/v1/signing-secrets/{generation}/retire', { params, body: { force } })}
    />
  );
}

export function SigningSecrets() {
  // Counting reads the whole fleet, so it is not polled.
  const secrets = api.useQuery('get', '/v1/signing-secrets', {}, { refetchInterval: false });
  return (
    <Panel
      title="Signing secrets"
      note="A device that takes signed frames has a key of its own, derived from one of these secrets"
      actions={<NewSecret />}
    >
      <Loaded query={secrets}>
        {({ items }) => (
          <DataTable
            label="Signing secrets"
            rows={items}
            keyOf={({ generation }) => String(generation)}
            empty="There is no signing secret yet."
            columns={[
              { title: 'Generation', cell: ({ generation }) => generation },
              {
                title: 'State',
                cell: ({ retiredAt }) =>
                  retiredAt ? `Retired ${time(retiredAt)}` : <Tag tone="good">In use</Tag>,
              },
              { title: 'Made', cell: ({ createdAt }) => time(createdAt) },
              { title: 'Devices', kind: 'number', cell: ({ devices }) => number(devices) },
              {
                title: 'Keys not in use yet',
                kind: 'number',
                cell: ({ waiting }) => number(waiting),
              },
              { title: 'Actions', cell: (secret) => (secret.retiredAt ? NONE : <Retire {...secret} />) },
            ]}
          />
        )}
      </Loaded>
    </Panel>
  );
}
