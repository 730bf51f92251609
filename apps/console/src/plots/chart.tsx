import { useElementSize } from '@mantine/hooks';
import { plot, type PlotOptions } from '@observablehq/plot';
import { useLayoutEffect, useRef } from 'react';
import { Legend, type LegendEntry } from './legend.js';

export const TIME_AXIS = { type: 'utc', label: 'Time (UTC)' } as const;
export const TEMPERATURE_AXIS = { label: 'Temperature (°C)' } as const;

interface ChartProps extends Omit<PlotOptions, 'label' | 'legend'> {
  /** The chart's description for screen readers. */
  label: string;
  legend?: LegendEntry[];
}

function draw(options: PlotOptions): Element {
  const svg = plot({
    marginLeft: 46,
    marginRight: 14,
    marginTop: 26,
    marginBottom: options.x?.type === 'utc' ? 46 : 38,
    ...options,
    x: {
      labelAnchor: 'center',
      labelArrow: false,
      tickSpacing: options.x?.type === 'utc' ? 70 : 50,
      ...options.x,
    },
    y: { grid: true, nice: true, labelArrow: false, tickSize: 0, ...options.y },
  });
  // The content security policy would refuse Plot's <style> tag. Its rules are in the console's style sheet.
  svg.querySelector('style')?.remove();
  svg.setAttribute('aria-hidden', 'true');
  return svg;
}

/** A plot as wide as its place. */
export function Chart({ label, legend, height = 240, ...options }: ChartProps) {
  const { ref: frame, width } = useElementSize();
  const canvas = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (width > 0) canvas.current!.replaceChildren(draw({ ...options, width, height }));
  });
  return (
    <figure ref={frame}>
      <div ref={canvas} className="chart" role="img" aria-label={label} style={{ minHeight: height }} />
      {legend && <Legend entries={legend} />}
    </figure>
  );
}
