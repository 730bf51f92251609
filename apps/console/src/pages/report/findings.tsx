// A report's totals: first against the utility's own limits, then by cause and cost.
import type { Schemas } from '#client';
import type { ReactNode } from 'react';
import { count, money, number, quantity, share, span, words } from '../../format.js';
import { DataTable, type Column } from '../../ui/data-table.js';
import { Figure, Figures, Notes } from '../../ui/facts.js';
import { Panel } from '../../ui/page.js';
import { Status } from '../../ui/status.js';

export type Report = Omit<Schemas['TimeOfUseReport'], 'meters' | 'omitted'>;

export function scopeOf({ profile, group }: Report): string {
  const parts = [profile !== null && `profile ${profile}`, group !== null && `group ${group}`];
  return parts.filter(Boolean).join(', ') || 'all meters';
}

const COUNT_COLUMNS: Column<Record<'within' | 'outside' | 'unknown', number>>[] = [
  { title: 'Within', kind: 'number', cell: ({ within }) => number(within) },
  { title: 'Outside', kind: 'number', cell: ({ outside }) => number(outside) },
  { title: 'Unknown', kind: 'number', cell: ({ unknown }) => number(unknown) },
];

function Limits({ limits }: Report) {
  return (
    <Panel
      title="Limits"
      note="The limits that the utility has set for each profile. The rate limit applies to a meter's worst seven days."
    >
      <DataTable
        label="Limits"
        rows={limits}
        empty="No meter falls under this report."
        columns={[
          { title: 'Profile', cell: ({ profile }) => <span className="name">{profile}</span> },
          { title: 'Offset limit', kind: 'number', cell: ({ maxOffsetS }) => `±${maxOffsetS} s` },
          { title: 'Rate limit', kind: 'number', cell: ({ maxErrorSPerDay }) => `±${maxErrorSPerDay} s/day` },
          { title: 'Meters', kind: 'number', cell: ({ meters }) => number(meters) },
          ...COUNT_COLUMNS,
          { title: 'Share within', kind: 'number', cell: ({ within, meters }) => share(within, meters) },
        ]}
      />
    </Panel>
  );
}

function Causes({ causes, tariff }: Report) {
  return (
    <Panel
      title="Causes"
      note="Why meters are not within their limits. Each meter counts once, under its main cause."
    >
      <DataTable
        label="Causes"
        rows={causes}
        columns={[
          { title: 'Result', cell: ({ standing }) => <Status state={standing} /> },
          { title: 'Cause', kind: 'prose', cell: ({ description }) => description },
          { title: 'Meters', kind: 'number', cell: ({ meters }) => number(meters) },
          tariff !== null && {
            title: 'Charged wrongly',
            kind: 'number',
            cell: (row) => money(row.money, tariff.given.currency),
          },
        ]}
      />
    </Panel>
  );
}

function TariffEffect({ tariff }: { tariff: NonNullable<Report['tariff']> }) {
  const { zone, currency = '', loadKw, bands } = tariff.given;
  const prices = bands.map(
    ({ name, pricePerKwh, days, from, to }) =>
      `${name} ${pricePerKwh} ${currency}/kWh (${days?.join(', ') ?? 'any day'}, ${from} to ${to})`,
  );
  const load = Array.isArray(loadKw) ? `${loadKw.join(', ')} kW by the hour` : `${loadKw} kW`;
  return (
    <Panel
      title="Booked to the wrong band (estimate)"
      note={`Summed over ${number(tariff.coveredDays)} meter-days with readings`}
    >
      <DataTable
        label="Booked to the wrong band"
        rows={[
          { name: 'With Trimtab', ...tariff.withTrimtab },
          { name: 'Without Trimtab', ...tariff.withoutTrimtab },
        ]}
        columns={[
          { title: 'Clocks', cell: ({ name }) => name },
          { title: 'Time', kind: 'number', cell: ({ seconds }) => span(seconds * 1000) },
          { title: 'Energy', kind: 'number', cell: ({ kWh }) => quantity(kWh, 'kWh', { digits: 2 }) },
          { title: 'Charged wrongly', kind: 'number', cell: (row) => money(row.money, currency) },
          {
            title: 'Net overcharge',
            kind: 'number',
            cell: ({ netMoney }) => money(netMoney, currency, true),
          },
        ]}
      />
      <p className="hint">
        Each meter is taken to draw {load}. The bands are in {zone} time, and the first that covers a moment
        applies: {prices.join('; ')}.
      </p>
    </Panel>
  );
}

function Targets({ targets }: Report) {
  return (
    <Panel
      title="For comparison: a chip vendor's design targets"
      note="From Analog Devices AN-949. They are not the limits of this report. A target is met only if every meter is within it."
    >
      <DataTable
        label="Design targets"
        rows={targets}
        columns={[
          { title: 'Target', kind: 'prose', cell: ({ description }) => description },
          { title: 'Result', cell: ({ status }) => words(status) },
          { title: 'Limit', kind: 'number', cell: ({ limit, unit }) => `${limit} ${unit}` },
          {
            title: 'Worst meter',
            kind: 'number',
            cell: ({ worst, unit }) => quantity(worst, unit, { digits: 2 }),
          },
          ...COUNT_COLUMNS,
        ]}
      />
    </Panel>
  );
}

/** `children` is the list of meters. */
export function Findings({ report, children }: { report: Report; children: ReactNode }) {
  const { summary, causes, tariff, assumptions } = report;
  return (
    <>
      <Figures>
        <Figure label="Within their limits" value={number(summary.within)}>
          {summary.meters > 0 && share(summary.within, summary.meters)} of {count(summary.meters, 'meter')}
        </Figure>
        <Figure label="Outside" value={number(summary.outside)}>
          at some time in the period
        </Figure>
        <Figure label="Unknown" value={number(summary.unknown)}>
          never counted as within
        </Figure>
        <Figure label="Updates applied" value={number(summary.updates)}>
          {number(summary.shifts)} of them with a shift
        </Figure>
      </Figures>
      <Limits {...report} />
      {causes.length > 0 && <Causes {...report} />}
      {tariff && <TariffEffect tariff={tariff} />}
      {children}
      <Panel title="Assumptions">
        <Notes notes={assumptions} />
      </Panel>
      <Targets {...report} />
    </>
  );
}
