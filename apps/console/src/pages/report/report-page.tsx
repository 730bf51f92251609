import { ApiError } from '#client';
import { Button, NativeSelect } from '@mantine/core';
import { useState } from 'react';
import { useNavigate } from 'react-router';
import { api, client, ONCE } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { count, DAY_MS, period, textOf } from '../../format.js';
import { parseValues } from '../../forms/schema-form.js';
import { useMe } from '../../session/me.js';
import { Action, Download } from '../../ui/action.js';
import { Consequences } from '../../ui/facts.js';
import { ProfileFilter, TextFilter } from '../../ui/filters.js';
import { Loaded } from '../../ui/loaded.js';
import { Page } from '../../ui/page.js';
import { Notice } from '../../ui/status.js';
import { Findings, scopeOf, type Report } from './findings.js';
import { issuedPath, ReportTabs } from './issued-list.js';
import { ListFilter, MeterList, useListed } from './meter-list.js';
import { TariffForm, useSavedTariffs } from './tariff-form.js';

/** The most that the API lists in one answer. */
const MOST_LISTED = 10_000;

/** The API's `to` is the midnight that begins a day, and the form asks for the last day that counts. */
function dayAfter(day: string): string {
  const next = new Date(Date.parse(day) + DAY_MS);
  return Number.isNaN(+next) ? day : next.toISOString().slice(0, 10);
}

function Issue({ report, savedTariff }: { report: Report; savedTariff?: string }) {
  const navigate = useNavigate();
  const { from, to, zone, profile, group, summary, tariff } = report;
  async function issue() {
    const body = { from, to, zone, profile: profile ?? undefined, group: group ?? undefined, savedTariff };
    await navigate(issuedPath((await client.POST('/v1/issued-reports', { body })).data!.id));
  }
  function consequence() {
    if (tariff && !savedTariff)
      return Promise.reject(
        new Error('An issued report names its tariff. Save the tariff under a name first.'),
      );
    const sentences = [
      `The report covers ${count(summary.meters, 'meter')} (${scopeOf(report)}), for ${period(report)}.`,
      `It goes by today's limits, ${savedTariff ? `and by the tariff ${savedTariff}` : 'and has no tariff'}.`,
      'It gets the next number and your name, and can never be changed or deleted.',
    ];
    return Promise.resolve(<Consequences sentences={sentences} />);
  }
  return (
    <Action
      label="Issue the report"
      tone="primary"
      confirm={{ question: 'Issue this report?', consequence }}
      run={issue}
    />
  );
}

function TariffChoice({ names }: { names: string[] }) {
  const view = useView();
  const unset = { value: '', label: view.get('tariff') ? 'Not saved' : 'None' };
  return (
    <NativeSelect
      label="Tariff"
      data={[unset, ...names]}
      value={view.get('savedTariff') ?? ''}
      onChange={({ target }) => view.set({ savedTariff: target.value, tariff: undefined })}
    />
  );
}

export function ReportPage() {
  const view = useView();
  const { tenant } = useMe();
  const [isTariffOpen, setTariffOpen] = useState(false);
  const [from, to, savedTariff] = [view.get('from'), view.get('to'), view.get('savedTariff')];
  const tariffs = useSavedTariffs();
  // The report is asked for with the tariff itself, so that it follows a change of the saved one.
  const { name: found, ...saved } = tariffs.data?.find(({ name }) => name === savedTariff) ?? {
    name: undefined,
  };
  const given: { zone?: unknown } | undefined = found ? saved : parseValues(view.get('tariff'));
  const zone = textOf(given?.zone ?? tenant.zone ?? 'UTC');
  const request = {
    from,
    to: to && dayAfter(to),
    profile: view.get('profile'),
    group: view.get('group'),
    standing: useListed(),
    ...(given ? { tariff: JSON.stringify(given) } : { savedTariff, zone }),
  };
  const report = api.useQuery(
    'get',
    '/v1/reports/time-of-use',
    { params: { query: { ...request, limit: MOST_LISTED } } },
    { ...ONCE, gcTime: 0, enabled: !tariffs.isPending },
  );
  const { data, error } = report;
  const isTariffRefused = error instanceof ApiError && !!error.field?.startsWith('tariff');

  return (
    <Page
      title="Time-of-use report"
      note={data ? `${tenant.name} · ${scopeOf(data)} · ${period(data)}` : tenant.name}
      actions={
        data && (
          <>
            <Button aria-expanded={isTariffOpen} onClick={() => setTariffOpen(!isTariffOpen)}>
              {given ? 'Edit the tariff' : 'Add a tariff'}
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
            <Issue report={data} savedTariff={savedTariff} />
          </>
        )
      }
    >
      <ReportTabs />
      <div className="filters" role="search">
        <TextFilter name="from" type="date" label={`First day (${zone})`} />
        <TextFilter name="to" type="date" label={`Last day (${zone})`} />
        <ProfileFilter />
        <TextFilter name="group" label="Group" placeholder="All" />
        <TariffChoice names={(tariffs.data ?? []).map(({ name }) => name)} />
        <ListFilter />
      </div>
      {(isTariffOpen || isTariffRefused) && (
        <TariffForm key={savedTariff} given={given} refusal={error} onDone={() => setTariffOpen(false)} />
      )}
      <Notice>
        This is a draft. It goes by today&apos;s data and limits, and changes with them. An issued report
        never changes.
      </Notice>
      <Loaded query={report}>
        {(answer) => (
          <Findings report={answer}>
            <MeterList report={answer} meters={answer.meters} order="worst first" />
          </Findings>
        )}
      </Loaded>
    </Page>
  );
}
