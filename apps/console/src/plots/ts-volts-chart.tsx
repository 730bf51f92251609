import type { Schemas } from '#client';
import { dot, rect, ruleY, text } from '@observablehq/plot';
import { celsius, number, quantity, words } from '../format.js';
import { DataTable } from '../ui/data-table.js';
import { Chart, TEMPERATURE_AXIS } from './chart.js';
import { band, curve, readout, tempOf } from './marks.js';
import { LOOKS, stroke, wash } from './series.js';
import { bandText } from './trip-chart.js';

type Point = Schemas['TsCurve']['points'][number];
type Threshold = Schemas['TsCurve']['thresholds'][number];

/** With no Rp the cold end's volts dwarf the thresholds, so the axis stops at this multiple of the highest. */
const HEADROOM = 1.6;

const typical = ({ volts }: Point | Threshold) => volts.typ;
const lowest = ({ volts }: Point | Threshold) => volts.min;
const highest = ({ volts }: Point | Threshold) => volts.max;
const nameOf = ({ name }: Threshold) => words(name.replace('Exit', ' exit'));
const voltsText = (volts: number) => quantity(volts, 'V', { digits: 3 });
const spreadText = ({ volts: { min, typ, max } }: Point | Threshold) =>
  `${number(min, { digits: 3 })} to ${voltsText(max)}, typically ${voltsText(typ)}`;

/** The TS pin's voltage against temperature, across the charger's thresholds. */
export function TsVoltsChart({
  answer: { points, thresholds },
  window,
}: {
  answer: Schemas['TsCurve'];
  window?: Schemas['CellWindow'];
}) {
  const [fromC, toC] = [points[0]!.tempC, points.at(-1)!.tempC];
  const thresholdVolts = Math.max(...thresholds.map(highest));
  const topVolts = Math.min(
    Math.max(1.1 * thresholdVolts, ...points.map(highest)),
    HEADROOM * Math.max(thresholdVolts, lowest(points.at(-1)!)),
  );
  const crossed = thresholds.filter(({ trip: { typC } }) => typC !== null && typC >= fromC && typC <= toC);
  // An exit lies close to its entry, so their names stand at opposite sides.
  const names = (exits: boolean) =>
    text(
      thresholds.filter(({ name }) => name.endsWith('Exit') === exits),
      {
        y: typical,
        text: nameOf,
        frameAnchor: exits ? 'left' : 'right',
        dx: exits ? 4 : -4,
        stroke: 'white',
        strokeWidth: 5,
        fill: 'var(--ink)',
      },
    );
  return (
    <>
      <Chart
        label="The TS pin's voltage against temperature, with the charger's thresholds"
        height={340}
        x={{ ...TEMPERATURE_AXIS, domain: [fromC, toC] }}
        y={{ label: 'TS pin (V)', domain: [0, topVolts] }}
        legend={[
          ['Typical', LOOKS.main],
          ['Over all tolerances', LOOKS.mainBand],
          ['Threshold, with its spread', LOOKS.limit],
          ['Typical trip', LOOKS.measured],
          !!window && [
            `The cell may charge: ${celsius(window.minC, 0)} to ${celsius(window.maxC, 0)}`,
            LOOKS.allowed,
          ],
        ]}
        marks={[
          window && rect([window], { x1: 'minC', x2: 'maxC', ...wash(LOOKS.allowed), clip: true }),
          rect(thresholds, { y1: lowest, y2: highest, ...wash(LOOKS.limit) }),
          ruleY(thresholds, { y: typical, ...stroke(LOOKS.limit) }),
          band(points, tempOf, lowest, highest, LOOKS.mainBand),
          curve(points, tempOf, typical, LOOKS.main),
          dot(crossed, { x: ({ trip }: Threshold) => trip.typC, y: typical, fill: LOOKS.measured.color }),
          names(false),
          names(true),
          readout(
            points,
            tempOf,
            (point) => Math.min(typical(point), topVolts),
            (point) => [celsius(point.tempC), spreadText(point)],
          ),
        ]}
      />
      <DataTable
        label="Thresholds"
        rows={thresholds}
        columns={[
          { title: 'Threshold', cell: nameOf },
          { title: 'Voltage', cell: spreadText },
          { title: 'Crossed at', cell: ({ trip }) => bandText(trip) },
        ]}
      />
    </>
  );
}
