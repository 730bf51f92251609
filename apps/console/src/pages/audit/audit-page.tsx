import { api, KEEP_PREVIOUS } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { sentence, time, words } from '../../format.js';
import { useIsAdmin, useMe } from '../../session/me.js';
import { ChoiceFilter, ProfileFilter, TextFilter } from '../../ui/filters.js';
import { NameLink } from '../../ui/links.js';
import { Page, Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { nameOf } from '../networks/words.js';

/** What each actor is called. Only an admin may list keys, and so learn their names. */
function useActors(): Record<string, string> {
  const keys = api.useQuery(
    'get',
    '/v1/keys',
    { params: { query: { limit: 1000 } } },
    { enabled: useIsAdmin() },
  );
  const named = (keys.data?.items ?? []).map(
    ({ id, name, role }) => [`key:${id}`, name ?? `${words(role)} key ${id.slice(-8)}`] as const,
  );
  const integrations = api.useQuery('get', '/v1/integrations').data?.items ?? [];
  return {
    ...Object.fromEntries(integrations.map((each) => [`integration:${each.id}`, nameOf(each)])),
    service: 'Trimtab',
    root: 'Root key',
    ...Object.fromEntries(named),
    [`key:${useMe().keyId}`]: 'This key',
  };
}

export function AuditPage() {
  const view = useView();
  const actors = useActors();
  const filter = {
    device: view.get('device'),
    profile: view.get('profile'),
    action: view.get('action'),
    actor: view.choice('actor', actors),
  };
  const query = { ...filter, ...usePaging() };
  const entries = api.useQuery('get', '/v1/audit', { params: { query } }, KEEP_PREVIOUS);

  return (
    <Page title="Audit log" note="Who did what and when, the service's own decisions included. Newest first.">
      <div className="filters" role="search">
        <ChoiceFilter name="actor" label="Who" choices={actors} unset="Anyone" />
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
              cell: ({ actor }) => <span title={actor}>{actors[actor] ?? `Key ${actor.slice(-8)}`}</span>,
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
