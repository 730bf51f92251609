import type { Schemas } from '#client';
import { useMediaQuery } from '@mantine/hooks';
import { rectY, ruleX, ruleY } from '@observablehq/plot';
import { number, tick } from '../../format.js';
import { Chart } from '../../plots/chart.js';
import { readout } from '../../plots/marks.js';
import { LOOKS, stroke } from '../../plots/series.js';
import { Empty } from '../../ui/loaded.js';

type Bin = Schemas['Spread']['bins'][number];

interface SpreadChartProps {
  spread: Schemas['Spread'];
  name: string;
  unit: string;
  /** How many of the API's units make one of `unit`. */
  per?: number;
  /** The limit in `unit`; absent unless all profiles share one limit. */
  limit?: number;
}

/** The bins, symmetric about zero, that cover every device and the limit. */
function binsInUse(bins: Bin[], limit: number): Bin[] {
  const nearEdge = ({ lower, upper }: Bin) => Math.max(lower ?? 0, -(upper ?? 0), 0);
  const reach = Math.max(limit, ...bins.filter((bin) => bin.now + bin.untrimmed > 0).map(nearEdge));
  return bins.filter((bin) => nearEdge(bin) <= reach);
}

/** The bins widen away from zero. Each is drawn equally wide, with its edges as the ticks. */
export function SpreadChart({ spread, name, unit, per = 1, limit }: SpreadChartProps) {
  const isRoomy = useMediaQuery('(min-width: 80rem)', true, { getInitialValueInEffect: false });
  if (spread.devices === 0) return <Empty>No device has reported enough to tell.</Empty>;
  const bins = binsInUse(spread.bins, (limit ?? 0) * per).map((bin, index) => ({ ...bin, index }));
  const edges = [bins[0]!.lower ?? -Infinity, ...bins.map(({ upper }) => upper ?? Infinity)].map(
    (edge) => edge / per,
  );
  const edgeText = (index: number) => tick(edges[index]!);
  const positionOf = (value: number) => {
    const index = edges.findLastIndex((edge) => edge <= value);
    return index + (value - edges[index]!) / (edges[index + 1]! - edges[index]!);
  };
  const limits = limit === undefined ? [] : [-limit, limit].map(positionOf).filter(Number.isFinite);
  const bar = { x1: 'index', x2: ({ index }: { index: number }) => index + 1 };
  const every = Math.ceil(bins.length / (isRoomy ? 12 : 7));
  // The bins are symmetric, so the ticks are counted outward from the middle.
  const ticks = [...edges.keys()].filter(
    (index) => Math.floor(Math.abs(index - bins.length / 2)) % every === 0,
  );

  return (
    <Chart
      label={`Devices by ${name.toLowerCase()}, now and untrimmed`}
      height={220}
      x={{ label: `${name} (${unit}; bins widen away from zero)`, ticks, tickFormat: edgeText }}
      y={{
        label: 'Devices',
        tickFormat: (devices: number) => (Number.isInteger(devices) ? number(devices) : ''),
      }}
      legend={[
        ['Now', LOOKS.mainBar],
        ['Untrimmed', LOOKS.untrimmedBar],
        limits.length > 0 && [`Limit, ±${limit} ${unit}`, LOOKS.limit],
      ]}
      marks={[
        rectY(bins, { ...bar, y: 'now', fill: LOOKS.mainBar.color, insetLeft: 3, insetRight: 3 }),
        rectY(
          bins.filter((bin) => bin.untrimmed > 0),
          { ...bar, y: 'untrimmed', ...stroke(LOOKS.untrimmedBar), insetLeft: 1.5, insetRight: 1.5 },
        ),
        ruleY([0]),
        ruleX(limits, stroke(LOOKS.limit)),
        readout(
          bins,
          (bin) => bin.index + 0.5,
          (bin) => Math.max(bin.now, bin.untrimmed),
          (bin) => [
            `${edgeText(bin.index)} to ${edgeText(bin.index + 1)} ${unit}`,
            `Now: ${number(bin.now)}`,
            `Untrimmed: ${number(bin.untrimmed)}`,
          ],
        ),
      ]}
    />
  );
}
