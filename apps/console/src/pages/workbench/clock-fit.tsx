import type { Schemas } from '#client';
import { Button } from '@mantine/core';
import { saveFile } from '../../data/download.js';
import { celsius, count, hex, number, ppm, rate, sentence, span } from '../../format.js';
import { Chart } from '../../plots/chart.js';
import { CRYSTAL_AXIS, crystalBand, crystalLine, crystalText, pointAt } from '../../plots/crystal.js';
import { curve, readout, tempOf } from '../../plots/marks.js';
import { LOOKS } from '../../plots/series.js';
import { DataTable } from '../../ui/data-table.js';
import { Facts, Notes } from '../../ui/facts.js';
import { RegisterWrites } from '../../ui/register-writes.js';
import { Notice } from '../../ui/status.js';
import { seenBand, temperatureAxis } from '../device/crystal-charts.js';
import { RejectedRows } from '../import/rejected.js';
import { leavesTrim } from '../updates/trim.js';

type Fit = Omit<Schemas['ClockFit'], 'deviceIds'>;

const ENTRIES_PER_ROW = 10;
const TONES = {
  due: 'good',
  'not-needed': 'good',
  withheld: 'warn',
  unknown: 'warn',
  'no-trim': 'neutral',
} as const;

function rateText(net: Fit['rate']) {
  return net
    ? `${number(net.ppm, { digits: 2, signed: true })} ± ${ppm(2 * net.sigmaPpm, false)}, or ${rate(net.sPerDay)}`
    : undefined;
}

function CurveChart({ fit }: { fit: Fit }) {
  const { curve: points, curveAfter, temperaturesSeen } = fit;
  return (
    <Chart
      label="The crystal's error against temperature, and the rate that the trim leaves"
      height={260}
      x={temperatureAxis(fit)}
      y={CRYSTAL_AXIS}
      legend={[
        ['Crystal', LOOKS.main],
        ['±2σ', LOOKS.mainBand],
        curveAfter.length > 0 && ['After the trim', LOOKS.fleet],
        !!temperaturesSeen && ['Temperatures seen; the rest is extrapolated', LOOKS.seen],
      ]}
      marks={[
        seenBand(fit),
        crystalBand(points, LOOKS.mainBand),
        curve(curveAfter, tempOf, 'ppm', LOOKS.fleet),
        crystalLine(points, LOOKS.main),
        readout(points, tempOf, 'errorPpm', (point) => [
          celsius(point.tempC, 0),
          `Crystal: ${crystalText(point)}`,
          `After the trim: ${ppm(pointAt(curveAfter, point.tempC)?.ppm)}`,
        ]),
      ]}
    />
  );
}

function TableEntries({ table }: { table: Schemas['TrimTable'] }) {
  const { register, address, startC, stepC, values, unit } = table;
  const firsts = values.flatMap((_, index) => (index % ENTRIES_PER_ROW === 0 ? index : []));
  const entries = (first: number) =>
    values.slice(first, first + ENTRIES_PER_ROW).map((value) => (unit ? String(value) : hex(value)));
  return (
    <DataTable
      label="Entries of the trim table"
      rows={firsts}
      columns={[
        { title: 'From', cell: (first) => celsius(startC + first * stepC, 0) },
        {
          title: `${unit ? `Crystal error (${unit}) for ` : ''}${register} at ${hex(address)}, every ${stepC} °C`,
          cell: (first) => <code>{entries(first).join(' ')}</code>,
        },
      ]}
    />
  );
}

function Registers({ fit: { rtc, header } }: { fit: Fit }) {
  return (
    <>
      <h3>Registers of the {rtc.part}</h3>
      <RegisterWrites label="Register writes" writes={rtc.writes} />
      {rtc.table && <TableEntries table={rtc.table} />}
      <Facts
        facts={{
          'Correction achieved': rtc.correctionPpm !== undefined && ppm(rtc.correctionPpm),
          'Firmware writes it': rtc.periodS && `every ${rtc.periodS} s`,
          'Least time between writes': rtc.minRewriteS && `${rtc.minRewriteS} s`,
        }}
      />
      <div className="row">
        <Button onClick={() => saveFile('trimtab_tables.h', new Blob([header], { type: 'text/x-c' }))}>
          Download the C header
        </Button>
      </div>
    </>
  );
}

/** What a log says of one device. */
export function ClockFit({ fit }: { fit: Fit }) {
  const { samples, rows, recentC, findings, rtc, ignoredFields = [], notes = [] } = fit;
  const spanMs = Date.parse(samples.to) - Date.parse(samples.from);
  const disturbances = [
    ...(rows.rejected > 0 ? [`${count(rows.rejected, 'row')} of the file could not be used.`] : []),
    ...fit.disturbances,
  ];
  return (
    <>
      <Notice tone={TONES[fit.status]}>{fit.advice}</Notice>
      <Facts
        facts={{
          Log: `${count(samples.count, 'sample')} over ${span(spanMs)}`,
          'Rate as logged': rateText(fit.rate) ?? 'Unknown',
          'Rate after the trim': rateText(fit.rateAfter),
          'Rates hold around': fit.rate !== null && recentC !== null && celsius(recentC),
        }}
      />
      {/* Without a reading of its own rate, the curve would be the data sheet's. */}
      {(fit.method !== 'fleet-curve' || !leavesTrim(rtc)) && <CurveChart fit={fit} />}
      {!leavesTrim(rtc) && <Registers fit={fit} />}
      <h3>What disturbed the log</h3>
      {disturbances.length > 0 ? <Notes notes={disturbances} /> : <p>No stray reading or step was found.</p>}
      <RejectedRows rows={fit.rejected} />
      {findings.length > 0 && <h3>Findings</h3>}
      <Notes notes={findings.map(({ message }) => sentence(message))} />
      {notes.length + ignoredFields.length > 0 && <h3>How the file was taken</h3>}
      <Notes notes={[...notes, ...ignoredFields.map((heading) => `The column "${heading}" was not read.`)]} />
    </>
  );
}
