import type { Schemas } from '#client';
import { keepPreviousData } from '@tanstack/react-query';
import { Link } from 'react-router';
import { api, useProfiles } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { ageMs, count, DAY_MS, number, rate, share, span, time } from '../../format.js';
import { DataTable } from '../../ui/data-table.js';
import { Figure, Figures } from '../../ui/facts.js';
import { ChoiceFilter, ProfileFilter } from '../../ui/filters.js';
import { address, NameLink } from '../../ui/links.js';
import { Empty, Loaded } from '../../ui/loaded.js';
import { Page, Panel } from '../../ui/page.js';
import { Notice } from '../../ui/status.js';
import { AlertCounts, WaitingRollouts, WorstDevices } from './attention.js';
import { FirstSteps } from './first-steps.js';
import { SpreadChart } from './spread-chart.js';
import { OffsetTrend, ShareTrend } from './trend-charts.js';

type Report = Schemas['FleetReport'];
type Scope = { profile?: string; group?: string };

const REFRESH_MS = 60_000;

function sharedLimit({ profiles }: Report, limit: 'maxOffsetS' | 'maxErrorSPerDay'): number | undefined {
  const limits = new Set(profiles.filter(({ devices }) => devices > 0).map((profile) => profile[limit]));
  return limits.size === 1 ? [...limits][0] : undefined;
}

function Headline({ report: { summary, offsetMs, rateSPerDay }, scope }: { report: Report; scope: Scope }) {
  const linkTo = (standing: 'outside' | 'unknown') => (
    <Link to={address('/devices', { ...scope, standing, sort: 'urgency' })}>{number(summary[standing])}</Link>
  );
  return (
    <Figures>
      <Figure label="Within tolerance" value={share(summary.within, summary.devices)}>
        {number(summary.within)} of {count(summary.devices, 'device')}
      </Figure>
      <Figure label="Outside" value={linkTo('outside')}>
        in offset or in rate
      </Figure>
      <Figure label="Unknown" value={linkTo('unknown')}>
        too little data to tell
      </Figure>
      <Figure label="Median offset" value={span(offsetMs.now?.p50)}>
        untrimmed {span(offsetMs.untrimmed?.p50)}
      </Figure>
      <Figure label="Median rate" value={rate(rateSPerDay.now?.p50, false)}>
        untrimmed {rate(rateSPerDay.untrimmed?.p50, false)}
      </Figure>
    </Figures>
  );
}

function ByProfile({ profiles }: { profiles: Report['profiles'] }) {
  return (
    <Panel title="By profile">
      <DataTable
        label="Devices by profile"
        rows={profiles}
        columns={[
          { title: 'Profile', cell: ({ name }) => <NameLink page="profiles" name={name} /> },
          { title: 'Clock', cell: ({ part }) => part },
          {
            title: 'Limits',
            cell: (profile) => `±${profile.maxOffsetS} s, ±${profile.maxErrorSPerDay} s/day`,
          },
          { title: 'Devices', kind: 'number', cell: ({ devices }) => number(devices) },
          { title: 'Within', kind: 'number', cell: ({ within, devices }) => share(within, devices) },
          { title: 'Outside', kind: 'number', cell: ({ outside }) => number(outside) },
          { title: 'Unknown', kind: 'number', cell: ({ unknown }) => number(unknown) },
        ]}
      />
    </Panel>
  );
}

/** An import of last month's readings gives last month's fleet. */
function OldData({ report: { to, sampled } }: { report: Report }) {
  const silentDays = Math.min(...(useProfiles().data ?? []).map(({ policy }) => policy.silentDays));
  return (
    sampled.withData > 0 &&
    ageMs(to) > silentDays * DAY_MS && (
      <Notice tone="warn">
        The newest sample is {span(ageMs(to))} old. These figures are from then, and say nothing of the clocks
        today.
      </Notice>
    )
  );
}

function Overview({ report, scope }: { report: Report; scope: Scope }) {
  const { offsetMs, rateSPerDay, trend, sampled } = report;
  const limitS = sharedLimit(report, 'maxOffsetS');
  const drawnFrom = (devices: number) =>
    devices < sampled.withData ? ` From a sample of ${number(devices)} devices.` : '';
  const tail = (now: string, untrimmed: string) =>
    `95% within ${now}; untrimmed, ${untrimmed}.${drawnFrom(sampled.spread)}`;
  const noTrend = trend.length < 2 && <Empty>A trend needs offsets from several days.</Empty>;
  return (
    <>
      <OldData report={report} />
      <WaitingRollouts profile={scope.profile} />
      <Headline report={report} scope={scope} />
      <div className="columns">
        <Panel
          title="Spread of offset"
          note={offsetMs.now && tail(span(offsetMs.now.p95), span(offsetMs.untrimmed?.p95))}
        >
          <SpreadChart spread={offsetMs} name="Offset" unit="s" per={1000} limit={limitS} />
        </Panel>
        <Panel
          title="Spread of rate"
          note={
            rateSPerDay.now && tail(rate(rateSPerDay.now.p95, false), rate(rateSPerDay.untrimmed?.p95, false))
          }
        >
          <SpreadChart
            spread={rateSPerDay}
            name="Rate"
            unit="s/day"
            limit={sharedLimit(report, 'maxErrorSPerDay')}
          />
        </Panel>
        <Panel
          title="Share on time"
          note={`Of the devices whose offset is known.${drawnFrom(sampled.trend)}`}
        >
          {noTrend || <ShareTrend trend={trend} />}
        </Panel>
        <Panel
          title="Offset over time"
          note={`The size of the offset, whether ahead or behind.${drawnFrom(sampled.trend)}`}
        >
          {noTrend || <OffsetTrend trend={trend} limitS={limitS} />}
        </Panel>
        <WorstDevices scope={scope} />
        <AlertCounts />
      </div>
      <ByProfile profiles={report.profiles} />
    </>
  );
}

export function FleetPage() {
  const view = useView();
  const scope = { profile: view.get('profile'), group: view.get('group') };
  const query = api.useQuery(
    'get',
    '/v1/reports/fleet',
    { params: { query: scope } },
    { placeholderData: keepPreviousData, refetchInterval: REFRESH_MS },
  );
  const { data } = query;
  const isNew = data?.sampled.withData === 0 && data.profile === null && data.group === null;
  const groups = scope.group ? [scope.group] : [];
  groups.push(...(data?.groups ?? []).map(({ name }) => name).sort());

  return (
    <Page
      title="Fleet"
      note={data && data.sampled.withData > 0 && `Data up to ${time(data.to)}`}
      actions={
        !isNew && (
          <div className="filters inline">
            <ProfileFilter />
            <ChoiceFilter
              name="group"
              label="Group"
              choices={Object.fromEntries(groups.map((name) => [name, name]))}
            />
          </div>
        )
      }
    >
      <Loaded query={query}>
        {(report) =>
          isNew ? (
            <FirstSteps hasDevices={report.summary.devices > 0} />
          ) : (
            <Overview report={report} scope={scope} />
          )
        }
      </Loaded>
    </Page>
  );
}
