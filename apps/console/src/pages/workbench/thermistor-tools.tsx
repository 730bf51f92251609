import type { Schemas } from '#client';
import { client, type BodyOf } from '../../data/api.js';
import { celsius, ohms } from '../../format.js';
import { Chart, TEMPERATURE_AXIS } from '../../plots/chart.js';
import { curve, readout, tempOf } from '../../plots/marks.js';
import { LOOKS, nthLook } from '../../plots/series.js';
import { Facts } from '../../ui/facts.js';
import { Calculator } from './calculator.js';

const NTC = { r25: 10_000, beta: 3435 };

export function ResistanceChart({ table: { startC, stepC, values } }: { table: Schemas['LookupTable'] }) {
  const points = values.map((value, index) => ({ tempC: startC + index * stepC, ohms: value }));
  return (
    <Chart
      label="Resistance against temperature"
      height={280}
      x={TEMPERATURE_AXIS}
      y={{ label: 'Resistance (Ω, log scale)', type: 'log', nice: false, ticks: 3 }}
      marks={[
        curve(points, tempOf, 'ohms', LOOKS.main),
        readout(points, tempOf, 'ohms', (point) => [`${ohms(point.ohms)} at ${celsius(point.tempC)}`]),
      ]}
    />
  );
}

export function TableTool() {
  const path = '/v1/tools/thermistor-table';
  const example: BodyOf<'thermistorTable'> = { ntc: NTC, stepC: 5 };
  const worst = ({ maxErrorC, atC }: { maxErrorC: number; atC: number }) =>
    `${celsius(maxErrorC, 3)}, at ${celsius(atC)}`;
  return (
    <Calculator path={path} example={example} calculate={(body) => client.POST(path, { body })}>
      {(table) => (
        <>
          <ResistanceChart table={table} />
          <Facts
            facts={{
              'Worst error, nearest entry': worst(table.nearest),
              'Worst error, interpolated': worst(table.interpolated),
            }}
          />
          <details>
            <summary>
              The table in ohms: {table.values.length} entries, every {table.stepC} °C from{' '}
              {celsius(table.startC)}
            </summary>
            <pre>{table.values.map((value) => Number(value.toPrecision(6))).join(', ')}</pre>
          </details>
        </>
      )}
    </Calculator>
  );
}

const ERROR_SOURCES = [
  ['totalC', 'Total (root sum square)'],
  ['adcC', 'ADC'],
  ['refC', 'Reference resistor'],
  ['gainC', 'Gain'],
  ['loadingC', 'Loading'],
  ['ntcC', 'Thermistor'],
] as const;

export function BudgetTool() {
  const path = '/v1/tools/two-level-budget';
  const example: BodyOf<'twoLevelBudget'> = { ntc: NTC, refOhms: 10_000 };
  return (
    <Calculator path={path} example={example} calculate={(body) => client.POST(path, { body })}>
      {({ maxErrorC, points }) => (
        <>
          <Facts facts={{ 'Largest total error': celsius(maxErrorC, 2) }} />
          <Chart
            label="Each source's error against temperature"
            height={300}
            x={TEMPERATURE_AXIS}
            y={{ label: 'Error (°C)', zero: true }}
            legend={ERROR_SOURCES.map(([, label], index) => [label, nthLook(index)])}
            marks={[
              ERROR_SOURCES.map(([source], index) =>
                curve(points, tempOf, (point) => point[source], nthLook(index)),
              ),
              readout(points, tempOf, 'totalC', (point) => [
                `At ${celsius(point.tempC)}`,
                ...ERROR_SOURCES.map(([source, label]) => `${label}: ${celsius(point[source], 3)}`),
              ]),
            ]}
          />
        </>
      )}
    </Calculator>
  );
}
