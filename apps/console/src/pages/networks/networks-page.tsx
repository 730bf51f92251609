import type { operations } from '#client';
import { Button } from '@mantine/core';
import { useState } from 'react';
import { Link } from 'react-router';
import { api, client, refresh, type BodyOf } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { number } from '../../format.js';
import { useIsAdmin } from '../../session/me.js';
import { DataTable } from '../../ui/data-table.js';
import { Facts } from '../../ui/facts.js';
import { NameLink } from '../../ui/links.js';
import { Loaded } from '../../ui/loaded.js';
import { Page, Panel } from '../../ui/page.js';
import { Notice } from '../../ui/status.js';
import { IntegrationForm } from './integration-form.js';
import { eventsUrlOf, nameOf, TYPES } from './words.js';

type Made = operations['createIntegration']['responses'][201]['content']['application/json'];

function WhatToPaste({ made }: { made: Made }) {
  const where = {
    chirpstack: 'In ChirpStack, give your application an HTTP integration with the encoding JSON and these:',
    'things-stack':
      'In The Things Stack, give your application a custom webhook with the format JSON and these:',
    mqtt: 'Trimtab connects to the broker by itself. These are only for a broker that posts its messages instead:',
  };
  return (
    <Panel title={`${nameOf(made)} is ready`} note={where[made.type]}>
      <div className="stack">
        <Facts
          facts={{
            Address: <pre>{eventsUrlOf(made)}</pre>,
            Header: <pre>Authorization</pre>,
            Value: <pre>Bearer {made.key}</pre>,
          }}
        />
        <Notice tone="warn">Keep the key now: it is shown only this once.</Notice>
        <p>
          Then watch <Link to={`/networks/${made.id}`}>its events</Link>.
        </p>
      </div>
    </Panel>
  );
}

export function NetworksPage() {
  const view = useView();
  const isAdmin = useIsAdmin();
  const isNew = isAdmin && !!view.get('new');
  const [made, setMade] = useState<Made>();
  const integrations = api.useQuery('get', '/v1/integrations');
  const close = () => view.set({ new: undefined });

  async function create(settings: object) {
    setMade((await client.POST('/v1/integrations', { body: settings as BodyOf<'createIntegration'> })).data);
    close();
    await refresh();
  }
  return (
    <Page
      title="Networks"
      note="The LoRaWAN servers and MQTT brokers that bring readings and carry updates"
      actions={
        isAdmin &&
        !isNew && (
          <Button variant="filled" onClick={() => view.set({ new: '1' })}>
            New integration
          </Button>
        )
      }
    >
      {isNew ? <IntegrationForm save={create} onCancel={close} /> : made && <WhatToPaste made={made} />}
      <Panel>
        <Loaded query={integrations}>
          {({ items }) => (
            <DataTable
              label="Integrations"
              rows={items}
              keyOf={({ id }) => id}
              empty="No network is connected yet."
              columns={[
                {
                  title: 'Name',
                  cell: (each) => (
                    <Link className="name" to={`/networks/${each.id}`}>
                      {nameOf(each)}
                    </Link>
                  ),
                },
                { title: 'Network', cell: ({ type }) => TYPES[type] },
                {
                  title: 'Profile',
                  cell: ({ profile }) => <NameLink page="profiles" name={profile ?? null} />,
                },
                {
                  title: 'Stored',
                  kind: 'number',
                  cell: ({ counters }) => number(counters.stored + counters.partial),
                },
                { title: 'Dropped', kind: 'number', cell: ({ counters }) => number(counters.dropped) },
                {
                  title: 'Downlinks queued',
                  kind: 'number',
                  cell: ({ counters }) => number(counters.queued),
                },
                {
                  title: 'Downlinks failed',
                  kind: 'number',
                  cell: ({ counters }) => number(counters.failed),
                },
              ]}
            />
          )}
        </Loaded>
      </Panel>
    </Page>
  );
}
