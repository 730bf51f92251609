import type { Schemas } from '#client';
import { Button } from '@mantine/core';
import { useWindowEvent } from '@mantine/hooks';
import { useState } from 'react';
import { flushSync } from 'react-dom';
import { useView } from '../../data/view.js';
import { count, money, NONE, number, offset, sentence, time, words } from '../../format.js';
import { DataTable, type Column } from '../../ui/data-table.js';
import { ChoiceFilter } from '../../ui/filters.js';
import { NameLink } from '../../ui/links.js';
import { Panel } from '../../ui/page.js';
import { Notice, Status } from '../../ui/status.js';
import type { Report } from './findings.js';

type Meter = Schemas['MeterReport'];

const LISTS = { outside: 'Outside', unknown: 'Unknown', within: 'Within', all: 'All' };
const RATE = { digits: 2, signed: true };
/** Until the reader asks for the rest, or prints. */
const ROWS_ON_SCREEN = 200;

/** Which meters the page's address asks for, as the API's `standing`. */
export function useListed(): Meter['standing'] | 'not-within' | undefined {
  const chosen = useView().choice('standing', LISTS) ?? 'not-within';
  return chosen === 'all' ? undefined : chosen;
}

export function ListFilter() {
  return <ChoiceFilter name="standing" label="Meters listed" choices={LISTS} unset="Not within" />;
}

function columnsOf({ zone, tariff }: Report): (Column<Meter> | false)[] {
  function remarksOn({ reason, strays }: Meter): string {
    const remarks = [reason && sentence(reason, zone), strays > 0 && `${count(strays, 'outlier')} ignored.`];
    return remarks.filter(Boolean).join(' ') || NONE;
  }
  const currency = tariff?.given.currency;
  return [
    { title: 'Meter', cell: ({ device }) => <NameLink page="devices" name={device} /> },
    { title: 'Result', cell: ({ standing }) => <Status state={standing} /> },
    { title: 'Cause', cell: ({ cause }) => (cause ? words(cause) : NONE) },
    { title: 'Worst offset', kind: 'number', cell: ({ worstOffsetMs }) => offset(worstOffsetMs) },
    { title: 'When', cell: ({ worstOffsetAt }) => time(worstOffsetAt, zone) },
    {
      title: 'Untrimmed (estimate)',
      kind: 'number',
      cell: ({ untrimmedWorstOffsetMs }) => offset(untrimmedWorstOffsetMs),
    },
    {
      title: 'Worst week (s/day)',
      kind: 'number',
      cell: ({ worstRateSPerDay }) => number(worstRateSPerDay, RATE),
    },
    tariff !== null && {
      title: `Charged wrongly${currency ? ` (${currency})` : ''}`,
      kind: 'number',
      // With no readings to go by, the cost is unknown and not zero.
      cell: (meter) => (meter.tariff?.coveredDays ? money(meter.tariff.withTrimtab.money) : NONE),
    },
    { title: 'Remarks', kind: 'prose', cell: remarksOn },
  ];
}

export function MeterList({ report, meters, order }: { report: Report; meters: Meter[]; order: string }) {
  const listed = useListed();
  const [showsAll, setShowsAll] = useState(false);
  useWindowEvent('beforeprint', () => flushSync(() => setShowsAll(true)));
  const { summary } = report;
  const total = listed === 'not-within' ? summary.outside + summary.unknown : summary[listed ?? 'meters'];
  const which = listed === 'not-within' ? 'outside or unknown' : listed;
  const rows = showsAll ? meters : meters.slice(0, ROWS_ON_SCREEN);
  return (
    <Panel
      title="Meters"
      note={
        total > 0 &&
        `${which ? `The ${count(total, 'meter')} whose result is ${which}` : `All ${count(total, 'meter')}`}, ${order}.`
      }
    >
      {meters.length < total && (
        <Notice tone="warn">
          This list stops after {number(meters.length)} of {count(total, 'meter')}. The CSV file has them all.
        </Notice>
      )}
      <DataTable
        label="Meters"
        rows={rows}
        columns={columnsOf(report)}
        empty={which ? `No meter is ${which}.` : 'No meter falls under this report.'}
      />
      {rows.length < meters.length && (
        <div className="row">
          <Button onClick={() => setShowsAll(true)}>Show all {number(meters.length)}</Button>
          <span className="hint">A printout has them all.</span>
        </div>
      )}
    </Panel>
  );
}
