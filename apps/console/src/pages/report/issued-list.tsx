import { Link, NavLink } from 'react-router';
import { api } from '../../data/api.js';
import { NONE, number, period, time } from '../../format.js';
import { Page, Panel } from '../../ui/page.js';
import { PagedTable, usePaging } from '../../ui/paged-table.js';
import { Status } from '../../ui/status.js';
import { scopeOf } from './findings.js';

export const issuedPath = (id: string) => `/report/issued/${id}`;

export function authorOf({ author, authorName }: { author: string; authorName: string | null }): string {
  return authorName ?? `Key ${author.slice(-8)}`;
}

export function ReportTabs() {
  return (
    <nav className="tabs screen-only" aria-label="Reports">
      <NavLink to="/report" end>
        Draft
      </NavLink>
      <NavLink to="/report/issued">Issued reports</NavLink>
    </nav>
  );
}

export function IssuedListPage() {
  const reports = api.useQuery('get', '/v1/issued-reports', { params: { query: usePaging(25) } });
  return (
    <Page title="Issued reports" note="Each is kept as it was issued. Newest first.">
      <ReportTabs />
      <Panel>
        <PagedTable
          label="Issued reports"
          query={reports}
          empty="No report has been issued. An admin issues one from its draft."
          columns={[
            { title: 'Report', cell: ({ id, number }) => <Link to={issuedPath(id)}>No. {number}</Link> },
            { title: 'State', cell: ({ state }) => <Status state={state} /> },
            { title: 'Covers', kind: 'prose', cell: (report) => `${period(report)}, ${scopeOf(report)}` },
            {
              title: 'Meters',
              kind: 'number',
              cell: ({ state, summary }) => (state === 'issued' ? number(summary.meters) : NONE),
            },
            {
              title: 'Outside',
              kind: 'number',
              cell: ({ state, summary }) => (state === 'issued' ? number(summary.outside) : NONE),
            },
            { title: 'Issued', cell: ({ issuedAt }) => time(issuedAt) },
            { title: 'By', kind: 'prose', cell: authorOf },
          ]}
        />
      </Panel>
    </Page>
  );
}
