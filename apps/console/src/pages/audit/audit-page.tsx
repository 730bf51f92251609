import type { Schemas } from '#client';
import { Link } from 'react-router';
import { api, KEEP_PREVIOUS } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { sentence, time, words } from '../../format.js';
import { useMe } from '../../session/me.js';
import { ChoiceFilter, ProfileFilter, TextFilter } from '../../ui/filters.js';
import { address, NameLink } from '../../ui/links.js';
import { Page, Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { nameOf } from '../networks/words.js';

type Entry = Schemas['AuditEntry'];

/** What the actors that store no name of their own are called. */
function useActors(): Record<string, string> {
  const integrations = api.useQuery('get', '/v1/integrations').data?.items ?? [];
  const { keyId, person } = useMe();
  return {
    service: 'Trimtab',
    root: 'Root key',
    ...(person ? { [`person:${person.id}`]: 'Me' } : { [`key:${keyId}`]: 'This key' }),
    ...Object.fromEntries(integrations.map((each) => [`integration:${each.id}`, nameOf(each)])),
  };
}

export function AuditPage() {
  const view = useView();
  const actors = useActors();
  const filter = {
    device: view.get('device'),
    profile: view.get('profile'),
    action: view.get('action'),
    actor: view.get('actor'),
  };
  const query = { ...filter, ...usePaging() };
  const entries = api.useQuery('get', '/v1/audit', { params: { query } }, KEEP_PREVIOUS);
  const who = ({ actor, actorName }: Entry) =>
    actorName ?? actors[actor] ?? `${words(actor.split(':')[0]!)} ${actor.slice(-8)}`;
  const choices = {
    ...(filter.actor && { [filter.actor]: filter.actor }),
    ...Object.fromEntries((entries.data?.items ?? []).map((entry) => [entry.actor, who(entry)])),
    ...actors,
  };

  return (
    <Page title="Audit log" note="Who did what and when, the service's own decisions included. Newest first.">
      <div className="filters" role="search">
        <ChoiceFilter name="actor" label="Who" choices={choices} unset="Anyone" />
        <TextFilter name="action" label="Action" placeholder="Such as update.issued" />
        <ProfileFilter />
        <TextFilter name="device" label="Device" placeholder="Whole id" />
      </div>
      <Panel>
        <PagedTable
          label="Audit log"
          query={entries}
          empty={
            Object.values(filter).some(Boolean)
              ? 'No entry matches these filters.'
              : 'Nothing has happened yet.'
          }
          columns={[
            { title: 'When', cell: ({ at }) => time(at) },
            {
              title: 'Who',
              cell: (entry) => (
                <Link
                  className="name block"
                  to={address('/audit', { actor: entry.actor })}
                  title={entry.actor}
                >
                  {who(entry)}
                </Link>
              ),
            },
            { title: 'Action', cell: ({ action }) => <code>{action}</code> },
            { title: 'Device', cell: ({ device }) => <NameLink page="devices" name={device} /> },
            { title: 'Profile', cell: ({ profile }) => <NameLink page="profiles" name={profile} /> },
            { title: 'Details', kind: 'prose', cell: ({ message }) => sentence(message) },
          ]}
        />
      </Panel>
    </Page>
  );
}
