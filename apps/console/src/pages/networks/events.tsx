import type { Schemas } from '#client';
import { api, KEEP_PREVIOUS } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { NONE, time } from '../../format.js';
import { ChoiceFilter } from '../../ui/filters.js';
import { NameLink } from '../../ui/links.js';
import { Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { Tag, type Tone } from '../../ui/status.js';
import { OUTCOMES, type Outcome } from './words.js';

/** Somebody who opens this page is often waiting for a first event. */
export const FOLLOW_CLOSELY = { refetchInterval: 3000 };

const TONES: Partial<Record<Outcome, Tone>> = {
  stored: 'good',
  queued: 'good',
  partial: 'warn',
  held: 'warn',
  dropped: 'bad',
  failed: 'bad',
};
const TIME_SOURCES = {
  gps: "a gateway's GPS",
  server: "the server's clock",
  unchecked: 'an unchecked clock',
};

const uplinkTime = ({ uplinkAt, timeSource }: Schemas['IntegrationEvent']) =>
  timeSource ? `${time(uplinkAt)}, by ${TIME_SOURCES[timeSource]}` : NONE;

export function Events({ id }: { id: string }) {
  const query = { outcome: useView().choice('outcome', OUTCOMES), ...usePaging(25) };
  const params = { path: { id }, query };
  const events = api.useQuery(
    'get',
    '/v1/integrations/{id}/events',
    { params },
    { ...KEEP_PREVIOUS, ...FOLLOW_CLOSELY },
  );
  return (
    <Panel
      title="Last events"
      note="Newest first. The last 100 of each outcome are kept."
      actions={
        <div className="filters inline">
          <ChoiceFilter name="outcome" label="Outcome" choices={OUTCOMES} />
        </div>
      }
    >
      <PagedTable
        label="Last events"
        query={events}
        keyOf={(event) => event.id}
        empty={query.outcome ? 'No event has had this outcome.' : 'Nothing has arrived yet.'}
        columns={[
          { title: 'When', cell: ({ createdAt }) => time(createdAt) },
          { title: 'Outcome', cell: ({ outcome }) => <Tag tone={TONES[outcome]}>{OUTCOMES[outcome]}</Tag> },
          {
            title: 'Device',
            // Any other event may be of a device that is not registered.
            cell: ({ device, outcome }) =>
              outcome === 'ignored' || outcome === 'dropped' ? (
                <span className="name">{device ?? NONE}</span>
              ) : (
                <NameLink page="devices" name={device} />
              ),
          },
          { title: 'What happened', kind: 'prose', cell: ({ detail }) => detail },
          { title: 'Time of the uplink', cell: uplinkTime },
        ]}
      />
    </Panel>
  );
}
