import type { Schemas } from '#client';
import { barX, rect, text, tickX } from '@observablehq/plot';
import { celsius, number } from '../format.js';
import { DataTable } from '../ui/data-table.js';
import { Chart, TEMPERATURE_AXIS } from './chart.js';
import { LOOKS, wash } from './series.js';

type Band = Schemas['TripBand'];

interface TripChartProps {
  /** Keyed by row name. An undefined entry is left out. */
  trips: Record<string, Schemas['Trips'] | undefined>;
  window?: { minC: number; maxC: number };
}

const MARGIN_C = 8;

export function bandText({ minC, typC, maxC }: Band): string {
  if (minC === null || maxC === null) return 'May never trip';
  return `${number(minC, { digits: 1 })} to ${celsius(maxC)}, typically ${celsius(typC)}`;
}

/** Where a charger stops at the cold and the hot end, against what the cell allows. */
export function TripChart({ trips, window }: TripChartProps) {
  const rows = Object.entries(trips).flatMap(([name, ends]) => (ends ? { name, ...ends } : []));
  const bands = rows.flatMap(({ name, cold, hot }) => [cold, hot].map((band) => ({ name, ...band })));
  const known = [...bands.flatMap(({ minC, maxC }) => [minC, maxC]), window?.minC, window?.maxC].filter(
    (tempC) => tempC != null,
  );
  const [lowC, highC] = [Math.min(0, ...known) - MARGIN_C, Math.max(45, ...known) + MARGIN_C];
  return (
    <>
      <Chart
        label="The charger's cold and hot trip bands against the cell's limits"
        height={50 + 44 * rows.length}
        marginTop={8}
        marginLeft={14}
        x={{ ...TEMPERATURE_AXIS, domain: [lowC, highC], grid: true }}
        y={{ axis: null, grid: false, domain: rows.map(({ name }) => name), padding: 0.55 }}
        legend={[
          ['Where it trips, with the typical point marked', LOOKS.mainBar],
          !!window && [
            `The cell may charge: ${celsius(window.minC, 0)} to ${celsius(window.maxC, 0)}`,
            LOOKS.allowed,
          ],
        ]}
        marks={[
          window && rect([window], { x1: 'minC', x2: 'maxC', ...wash(LOOKS.allowed) }),
          barX(bands, {
            y: 'name',
            x1: ({ minC }: Band) => minC ?? lowC,
            x2: ({ maxC }: Band) => maxC ?? highC,
            fill: LOOKS.mainBar.color,
          }),
          tickX(bands, { y: 'name', x: 'typC', stroke: 'white', strokeWidth: 2 }),
          text(rows, { y: 'name', text: 'name', fill: 'var(--ink)' }),
        ]}
      />
      <DataTable
        label="Trip temperatures"
        rows={rows}
        columns={[
          { title: 'Trips', cell: ({ name }) => name },
          { title: 'Cold end', cell: ({ cold }) => bandText(cold) },
          { title: 'Hot end', cell: ({ hot }) => bandText(hot) },
        ]}
      />
    </>
  );
}
