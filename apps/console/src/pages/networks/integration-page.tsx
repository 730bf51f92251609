import { Button } from '@mantine/core';
import { api, client, refresh } from '../../data/api.js';
import { useNameInPath, useView } from '../../data/view.js';
import { NONE, number, time, words } from '../../format.js';
import { useIsAdmin } from '../../session/me.js';
import { DeleteAndLeave } from '../../ui/action.js';
import { DataTable } from '../../ui/data-table.js';
import { Facts, Figure, Figures } from '../../ui/facts.js';
import { FormDialog } from '../../ui/form-dialog.js';
import { NameLink } from '../../ui/links.js';
import { Loaded } from '../../ui/loaded.js';
import { Page, Panel } from '../../ui/page.js';
import { Notice, Tag } from '../../ui/status.js';
import { Events, FOLLOW_CLOSELY } from './events.js';
import { IntegrationForm } from './integration-form.js';
import { eventsUrlOf, nameOf, TYPES, type Integration } from './words.js';

const CONNECTIONS = { connected: 'good', connecting: 'busy', failed: 'bad', unserved: 'warn' } as const;

function Connections({ connections }: Integration) {
  if (connections.length === 0) return null;
  return (
    <Panel title="Connections to the broker">
      <DataTable
        label="Connections to the broker"
        rows={connections}
        empty=""
        columns={[
          { title: 'State', cell: ({ state }) => <Tag tone={CONNECTIONS[state]}>{words(state)}</Tag> },
          { title: 'Since', cell: ({ since }) => time(since) },
          {
            title: 'Cause',
            kind: 'prose',
            cell: ({ state, error }) =>
              state === 'unserved' ? 'No worker has connected yet' : (error ?? NONE),
          },
        ]}
      />
    </Panel>
  );
}

function Counters({ counters, registeredDevices, waitingDevices, maxDevices, autoRegister }: Integration) {
  const { stored, partial, duplicate, ignored, dropped, queued, withdrawn, held, failed } = counters;
  return (
    <Figures>
      <Figure label="Stored" value={number(stored + partial)}>
        besides {number(duplicate)} duplicates and {number(ignored)} of no use
      </Figure>
      <Figure label="Dropped" value={number(dropped)}>
        besides {number(partial)} stored in part
      </Figure>
      <Figure label="Downlinks queued" value={number(queued)}>
        {number(withdrawn)} withdrawn, {number(held)} held back
      </Figure>
      <Figure label="Downlinks failed" value={number(failed)}>
        devices waiting: {number(waitingDevices)}
      </Figure>
      <Figure label="Devices registered" value={number(registeredDevices)}>
        {autoRegister ? `of at most ${number(maxDevices)}` : 'it registers none'}
      </Figure>
    </Figures>
  );
}

function Settings(integration: Integration) {
  const { type, profile, group, fields, port, clockSync, downlinksPerDay, api, broker } = integration;
  const isLoRaWan = type !== 'mqtt' || (broker !== undefined && broker.topics !== 'trimtab');
  const mapped = Object.entries(fields).map(([field, member]) => `${field} from ${member}`);
  return (
    <Panel title="Settings">
      <Facts
        facts={{
          'Address for events': !broker && <code>{eventsUrlOf(integration)}</code>,
          Broker: broker && <code>{broker.url}</code>,
          "The server's API": api && <code>{api.url}</code>,
          Profile: profile && <NameLink page="profiles" name={profile} />,
          Group: group,
          'Mapped fields': isLoRaWan && (mapped.join(', ') || 'None'),
          "Trimtab's port": isLoRaWan && port,
          'TS003 is answered by': isLoRaWan && (clockSync === 'trimtab' ? 'Trimtab' : 'The network server'),
          'Downlinks a device and day': downlinksPerDay,
        }}
      />
    </Panel>
  );
}

function Controls({ id }: { id: string }) {
  const view = useView();
  const params = { path: { id } };
  return (
    <>
      <Button onClick={() => view.set({ edit: '1' })}>Edit</Button>
      <FormDialog
        compact
        label="Replace the key"
        submitLabel="Replace"
        submit={async () => (await client.POST('/v1/integrations/{id}/rotate-key', { params })).data!.key}
      >
        <p>The old key stops at once. Events that the server sends with it are lost.</p>
      </FormDialog>
      <DeleteAndLeave
        list="/networks"
        confirm={{
          question: 'Delete this integration?',
          consequence:
            'Its key and its log are deleted. Its devices stay, and so do the downlinks that the network has queued.',
        }}
        run={() => client.DELETE('/v1/integrations/{id}', { params })}
      />
    </>
  );
}

export function IntegrationPage() {
  const id = useNameInPath();
  const view = useView();
  const isAdmin = useIsAdmin();
  const isEditing = isAdmin && !!view.get('edit');
  const params = { path: { id } };
  const query = api.useQuery('get', '/v1/integrations/{id}', { params }, FOLLOW_CLOSELY);
  const { data } = query;
  const close = () => view.set({ edit: undefined });
  const save = (body: Record<string, unknown>) =>
    client.PATCH('/v1/integrations/{id}', { params, body }).then(refresh).then(close);
  return (
    <Page
      title={data ? nameOf(data) : 'Integration'}
      note={data && `${TYPES[data.type]} · since ${time(data.createdAt)}`}
      actions={data && isAdmin && !isEditing && <Controls id={id} />}
    >
      <Loaded query={query}>
        {(integration) =>
          isEditing ? (
            <IntegrationForm integration={integration} save={save} onCancel={close} />
          ) : (
            <>
              {integration.warnings.map((warning) => (
                <Notice key={warning} tone="warn">
                  {warning}
                </Notice>
              ))}
              <Counters {...integration} />
              <Connections {...integration} />
              <Events id={id} />
              <Settings {...integration} />
            </>
          )
        }
      </Loaded>
    </Page>
  );
}
