import { ApiError, type Schemas } from '#client';
import { Button } from '@mantine/core';
import { useState } from 'react';
import { api, client, ONCE } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { parseValues } from '../../forms/schema-form.js';
import { DAY_MS, textOf, time } from '../../format.js';
import { useMe } from '../../session/me.js';
import { Download } from '../../ui/action.js';
import { ChoiceFilter, ProfileFilter, TextFilter } from '../../ui/filters.js';
import { Loaded } from '../../ui/loaded.js';
import { Page } from '../../ui/page.js';
import { STANDINGS } from '../devices/columns.js';
import { ReportBody } from './report-body.js';
import { TariffForm } from './tariff.js';

const LENGTHS = { '200': 'Worst 200', '1000': 'Worst 1,000' };

function scopeOf({ from, to, profile, group }: Schemas['TimeOfUseReport']): string {
  const meters = [profile !== null && `profile ${profile}`, group !== null && `group ${group}`]
    .filter(Boolean)
    .join(', ');
  return `${meters || 'all meters'} · ${time(from)} to ${time(to)}`;
}

/** The API's `to` is the midnight that begins a day, and the form asks for the last day that counts. */
function dayAfter(day: string): string {
  const next = new Date(Date.parse(day) + DAY_MS);
  return Number.isNaN(+next) ? day : next.toISOString().slice(0, 10);
}

export function ReportPage() {
  const view = useView();
  const { tenant } = useMe();
  const [isTariffOpen, setTariffOpen] = useState(false);
  const [from, to] = [view.get('from'), view.get('to')];
  const request = {
    from,
    to: to && dayAfter(to),
    profile: view.get('profile'),
    group: view.get('group'),
    standing: view.choice('standing', STANDINGS),
    tariff: view.get('tariff'),
  };
  const zone = textOf(parseValues(request.tariff)?.zone ?? 'UTC');
  const query = { ...request, limit: Number(view.choice('rows', LENGTHS) ?? 50) };
  const report = api.useQuery(
    'get',
    '/v1/reports/time-of-use',
    { params: { query } },
    { ...ONCE, gcTime: 0 },
  );
  const { data, error } = report;
  const isTariffRefused = error instanceof ApiError && !!error.field?.startsWith('tariff');

  return (
    <Page
      title="Time-of-use report"
      note={data ? `${tenant.name} · ${scopeOf(data)}` : tenant.name}
      actions={
        data && (
          <>
            <Button aria-expanded={isTariffOpen} onClick={() => setTariffOpen(!isTariffOpen)}>
              {request.tariff ? 'Edit the tariff' : 'Add a tariff'}
            </Button>
            <Download
              label="Download CSV"
              fileName={`time-of-use ${from ?? data.from.slice(0, 10)} to ${to ?? data.to.slice(0, 10)}.csv`}
              fetchFile={() =>
                client.GET('/v1/reports/time-of-use', {
                  // Use the period on screen, even if newer samples have arrived since.
                  params: { query: { ...request, from: data.from, to: data.to, format: 'csv' } },
                  parseAs: 'blob',
                })
              }
            />
            <Button onClick={() => print()}>Print</Button>
          </>
        )
      }
    >
      <div className="filters" role="search">
        <TextFilter name="from" type="date" label={`First day (${zone})`} />
        <TextFilter name="to" type="date" label={`Last day (${zone})`} />
        <ProfileFilter />
        <TextFilter name="group" label="Group" placeholder="All" />
        <ChoiceFilter name="standing" label="Meters listed" choices={STANDINGS} />
        <ChoiceFilter name="rows" label="Length" choices={LENGTHS} unset="Worst 50" />
      </div>
      {(isTariffOpen || isTariffRefused) && (
        <TariffForm refusal={error} onDone={() => setTariffOpen(false)} />
      )}
      <Loaded query={report}>{(answer) => <ReportBody report={answer} listed={request.standing} />}</Loaded>
    </Page>
  );
}
