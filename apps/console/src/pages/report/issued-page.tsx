import type { Schemas } from '#client';
import { Button, Progress } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import { useParams } from 'react-router';
import { api, client, ONCE } from '../../data/api.js';
import { readAll } from '../../data/bulk.js';
import { count, period, time } from '../../format.js';
import { Download } from '../../ui/action.js';
import { Facts } from '../../ui/facts.js';
import { Loaded } from '../../ui/loaded.js';
import { Page, Panel } from '../../ui/page.js';
import { Notice } from '../../ui/status.js';
import { Findings, scopeOf } from './findings.js';
import { authorOf, ReportTabs } from './issued-list.js';
import { ListFilter, MeterList, useListed } from './meter-list.js';

type Issued = Schemas['IssuedReport'];

/** Some 500 pages of paper. A browser cannot lay out many more rows. */
const MOST_LISTED = 20_000;

function Particulars({ report }: { report: Issued }) {
  const { number, tenant, issuedAt, zone, savedTariff, sha256 } = report;
  return (
    <Panel>
      <Facts
        facts={{
          Utility: tenant,
          Period: period(report),
          Meters: scopeOf(report),
          Tariff: savedTariff ?? 'None',
          Issued: `${time(issuedAt, zone)}, by ${authorOf(report)}`,
          [`SHA-256 of report-${number}.jsonl`]: <code>{sha256}</code>,
        }}
      />
    </Panel>
  );
}

function Downloads({ report: { id, number } }: { report: Issued }) {
  const path = { id };
  return (
    <>
      <Download
        label="Download the document"
        fileName={`report-${number}.jsonl`}
        fetchFile={() =>
          client.GET('/v1/issued-reports/{id}/document', { params: { path }, parseAs: 'blob' })
        }
      />
      <Download
        label="Download CSV"
        fileName={`report-${number}.csv`}
        fetchFile={() =>
          client.GET('/v1/issued-reports/{id}/meters', {
            params: { path, query: { format: 'csv' } },
            parseAs: 'blob',
          })
        }
      />
    </>
  );
}

function Unfinished({ report: { state, progress, summary } }: { report: Issued }) {
  if (state === 'failed')
    return (
      <Notice tone="bad">
        This report could not be made, and the service&apos;s log has the cause. It keeps its number.
      </Notice>
    );
  return (
    <Panel
      title="The report is being made"
      note={`${count(summary.meters, 'meter')} so far. You can leave this page.`}
    >
      <Progress aria-label="Progress of the report" value={100 * progress} />
    </Panel>
  );
}

export function IssuedPage() {
  const path = { id: useParams().id! };
  const standing = useListed();
  const query = api.useQuery(
    'get',
    '/v1/issued-reports/{id}',
    { params: { path } },
    {
      refetchInterval: ({ state }) => state.data?.state === 'running' && 1000,
    },
  );
  const issued = query.data?.state === 'issued' ? query.data : undefined;
  const meters = useQuery({
    queryKey: ['issued-meters', path, standing],
    queryFn: () =>
      readAll(
        (page) =>
          client.GET('/v1/issued-reports/{id}/meters', { params: { path, query: { standing, ...page } } }),
        MOST_LISTED,
      ),
    enabled: !!issued,
    gcTime: 0,
    ...ONCE,
  });
  return (
    <Page
      title={query.data ? `Time-of-use report no. ${query.data.number}` : 'Time-of-use report'}
      actions={
        issued && (
          <>
            <Downloads report={issued} />
            <Button variant="filled" disabled={!meters.data} onClick={() => print()}>
              Print
            </Button>
          </>
        )
      }
    >
      <ReportTabs />
      <Loaded query={query}>
        {(report) =>
          report.state === 'issued' ? (
            <>
              <Particulars report={report} />
              <Findings report={report}>
                <div className="filters" role="search">
                  <ListFilter />
                </div>
                <Loaded query={meters}>
                  {(rows) => <MeterList report={report} meters={rows} order="by result and then by id" />}
                </Loaded>
              </Findings>
            </>
          ) : (
            <Unfinished report={report} />
          )
        }
      </Loaded>
    </Page>
  );
}
