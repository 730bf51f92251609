import type { Schemas } from '#client';
import { count, NONE, number, offset, quantity, sentence, share, time } from '../../format.js';
import { DataTable, type Column } from '../../ui/data-table.js';
import { Figure, Figures, Notes } from '../../ui/facts.js';
import { NameLink } from '../../ui/links.js';
import { Panel } from '../../ui/page.js';
import { Status } from '../../ui/status.js';
import { TariffEffect } from './tariff.js';

type Report = Schemas['TimeOfUseReport'];
type Meter = Schemas['MeterReport'];

const RATE = { digits: 2, signed: true };

const TARGET_COLUMNS: Column<Schemas['Target']>[] = [
  { title: 'Target', kind: 'prose', cell: ({ description }) => description },
  { title: 'Result', cell: ({ status }) => <Status state={status} /> },
  { title: 'Limit', kind: 'number', cell: ({ limit, unit }) => `${limit} ${unit}` },
  { title: 'Worst meter', kind: 'number', cell: ({ worst, unit }) => quantity(worst, unit, { digits: 2 }) },
  { title: 'Within', kind: 'number', cell: ({ within }) => number(within) },
  { title: 'Outside', kind: 'number', cell: ({ outside }) => number(outside) },
  { title: 'Unknown', kind: 'number', cell: ({ unknown }) => number(unknown) },
];

function remarksOn({ reason, strays }: Meter): string {
  const remarks = [reason && sentence(reason), strays > 0 && `${count(strays, 'outlier')} ignored.`];
  return remarks.filter(Boolean).join(' ') || NONE;
}

/** The limits that the listed meters were held against, with the profiles that have them where they differ. */
function limitsOf(meters: Meter[]): string {
  const profiles = new Map<string, Set<string>>();
  for (const { profile, maxOffsetS, maxErrorSPerDay } of meters) {
    const limits = `±${maxOffsetS} s and ±${maxErrorSPerDay} s/day`;
    profiles.set(limits, (profiles.get(limits) ?? new Set<string>()).add(profile));
  }
  return [...profiles]
    .map(([limits, names]) => (profiles.size > 1 ? `${limits} for ${[...names].join(', ')}` : limits))
    .join('; ');
}

const METER_COLUMNS: Column<Meter>[] = [
  { title: 'Meter', cell: ({ device }) => <NameLink page="devices" name={device} /> },
  { title: 'Result', cell: ({ standing }) => <Status state={standing} /> },
  { title: 'Worst offset', kind: 'number', cell: ({ worstOffsetMs }) => offset(worstOffsetMs) },
  { title: 'When', cell: ({ worstOffsetAt }) => time(worstOffsetAt) },
  {
    title: 'Untrimmed',
    kind: 'number',
    cell: ({ untrimmedWorstOffsetMs }) => offset(untrimmedWorstOffsetMs),
  },
  { title: 'Mean rate (s/day)', kind: 'number', cell: ({ rateSPerDay }) => number(rateSPerDay, RATE) },
  {
    title: 'Worst week (s/day)',
    kind: 'number',
    cell: ({ worstRateSPerDay }) => number(worstRateSPerDay, RATE),
  },
  { title: 'Updates', kind: 'number', cell: ({ updates }) => number(updates) },
  { title: 'Shifts', kind: 'number', cell: ({ shifts }) => number(shifts) },
  { title: 'Remarks', kind: 'prose', cell: remarksOn },
];

export function ReportBody({
  report: { summary, targets, tariff, meters, omitted, assumptions },
  listed,
}: {
  report: Report;
  /** The one standing to which the list is narrowed. */
  listed?: Meter['standing'];
}) {
  const note = [
    listed ? `Only those that are ${listed}, worst first.` : 'Worst first.',
    omitted > 0 && `The totals and the CSV include ${count(omitted, 'more meter')}.`,
    meters.length > 0 && `The limits are ${limitsOf(meters)}. Untrimmed is an estimate.`,
  ];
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
      <Panel
        title="Targets"
        note="The three of Analog Devices AN-949. One is met only if every meter is within it."
      >
        <DataTable label="Targets" rows={targets} columns={TARGET_COLUMNS} />
      </Panel>
      {tariff && <TariffEffect tariff={tariff} />}
      <Panel title="Assumptions">
        <Notes notes={assumptions} />
      </Panel>
      <Panel title="Meters" note={note.filter(Boolean).join(' ')}>
        <DataTable
          label="Meters"
          rows={meters}
          columns={METER_COLUMNS}
          empty={listed ? `No meter is ${listed}.` : 'No meter falls under this report.'}
        />
      </Panel>
    </>
  );
}
