import type { UseQueryResult } from '@tanstack/react-query';
import { Link, useSearchParams } from 'react-router';
import { count, number, sentence, time, words } from '../../format.js';
import { useMayOperate } from '../../session/me.js';
import { address, NameLink } from '../../ui/links.js';
import { PagedTable } from '../../ui/paged-table.js';
import { SelectionBar, useSelection } from '../../ui/selection.js';
import { Status, Tag } from '../../ui/status.js';
import { alertsIn, RowActions, SelectionActions } from './alert-actions.js';
import type { AlertRow } from './rows.js';

function subjectOf({ alert, shared }: AlertRow): string {
  if (!shared) return alert.device ?? `profile ${alert.profile}`;
  return shared.group === undefined ? `profile ${shared.profile}` : `group ${shared.group}`;
}

function Subject({ row }: { row: AlertRow }) {
  const [filters] = useSearchParams();
  const { alert, alerts, shared } = row;
  if (!shared)
    return alert.device === null ? (
      <NameLink page="rollouts" name={alert.profile} />
    ) : (
      <NameLink page="devices" name={alert.device} />
    );
  const query = {
    ...Object.fromEntries(filters),
    ...shared,
    ungrouped: shared.ungrouped ? 'true' : undefined,
  };
  return (
    <>
      <Link to={address('/alerts', { ...query, each: 'true', cursor: undefined })}>
        {count(alerts, 'alert')}
      </Link>
      <div className="muted name block">in {subjectOf(row)}</div>
    </>
  );
}

function State({ row: { alert, alerts, open, shared } }: { row: AlertRow }) {
  if (shared)
    return open > 0 ? (
      <Tag tone="busy">{open === alerts ? 'Open' : `${number(open)} open`}</Tag>
    ) : (
      <Tag>None open</Tag>
    );
  return alert.snoozedUntil ? <Tag>Snoozed until</Tag> : <Status state={alert.status} />;
}

function Explanation({ row: { alert, shared } }: { row: AlertRow }) {
  return (
    <>
      <div>
        {shared && alert.device !== null && `The newest, for ${alert.device}: `}
        {sentence(alert.message)}
      </div>
      <div className="muted">{alert.advice}</div>
      {alert.notes.map(({ at, actor, actorName, text }, index) => (
        <div key={index} className="note">
          {text}{' '}
          <span className="muted">
            ({actorName ?? `key ${actor.slice(-8)}`}, {time(at)})
          </span>
        </div>
      ))}
    </>
  );
}

interface AlertTableProps {
  query: UseQueryResult<{ items: AlertRow[]; next: string | null }, unknown>;
  /** The filters. A change of them drops the selection. */
  scope: unknown;
  /** On a device's own page. */
  hidesSubject?: boolean;
  empty: string;
}

export function AlertTable({ query, scope, hidesSubject, empty }: AlertTableProps) {
  const mayOperate = useMayOperate();
  const selection = useSelection<AlertRow>(({ key }) => key, scope);
  const { rows, finish } = selection;
  const shown = query.isPlaceholderData ? [] : (query.data?.items ?? []);
  return (
    <>
      {mayOperate && (
        <SelectionBar selection={selection} shown={shown} amount={count(alertsIn(rows), 'alert')}>
          <SelectionActions rows={rows} finish={finish} />
        </SelectionBar>
      )}
      <PagedTable
        label="Alerts"
        query={query}
        keyOf={({ key }) => key}
        empty={empty}
        isOnePage={hidesSubject}
        columns={[
          mayOperate && selection.column((row) => `${words(row.alert.type)} of ${subjectOf(row)}`),
          {
            title: 'Alert',
            cell: ({ alert }) => (
              <div className="stacked">
                {words(alert.type)}
                <Status state={alert.severity} />
              </div>
            ),
          },
          !hidesSubject && { title: 'About', cell: (row) => <Subject row={row} /> },
          {
            title: 'Status',
            cell: (row) => (
              <div className="stacked">
                <State row={row} />
                <span className="muted">{time(row.alert.snoozedUntil ?? row.alert.openedAt)}</span>
              </div>
            ),
          },
          {
            title: 'What was found, and what to do',
            kind: 'prose',
            cell: (row) => <Explanation row={row} />,
          },
          mayOperate && { title: 'Actions', cell: (row) => <RowActions row={row} finish={finish} /> },
        ]}
      />
    </>
  );
}
