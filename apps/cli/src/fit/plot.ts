// The console's plotting library needs a DOM and is not installed with the package, so this draws its two charts itself.
import type { LogFit } from '#control';
import type { TimedReadings } from '#devices';
import { rateText, unitFor } from './describe.js';

type Point = [x: number, y: number];

const [WIDTH, HEIGHT] = [760, 640];
const FRAME = { left: 80, right: 740, height: 210 };
const [BLUE, GREY, RED] = ['#1b5fa8', '#6b7684', '#b3261e'];
const TICKS = 8;

/** XML allows no control characters, even as references. */
function escaped(text: string): string {
  return text
    .replace(/[\p{Cc}\uFFFE\uFFFF]/gu, '?')
    .replace(/[&<>"']/g, (letter) => `&#${letter.charCodeAt(0)};`);
}

function text(x: number, y: number, content: string, anchor = 'start'): string {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" text-anchor="${anchor}">${escaped(content)}</text>`;
}

/** A linear scale that spans the values, with its ticks at multiples of 1, 2 or 5 times a power of ten. */
function scaleOf(values: readonly number[], fromPx: number, toPx: number) {
  let low = values.reduce((least, value) => Math.min(least, value), values[0] ?? 0);
  let high = values.reduce((most, value) => Math.max(most, value), low);
  if (high - low <= 1e-9 * Math.abs(high)) [low, high] = [low - 1, high + 1];
  const rough = (high - low) / TICKS;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= rough) ?? 10);
  const first = Math.ceil(low / step);
  const ticks = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
  return { ticks, px: (value: number) => fromPx + ((value - low) / (high - low)) * (toPx - fromPx) };
}

/** The axes around some points, and functions that draw within them. */
function chart(top: number, title: string, xLabel: string, points: readonly Point[]) {
  const { left, right, height } = FRAME;
  const bottom = top + height;
  const [x, y] = [
    scaleOf(
      points.map(([value]) => value),
      left + 8,
      right - 8,
    ),
    scaleOf(
      points.map(([, value]) => value),
      bottom - 8,
      top + 8,
    ),
  ];
  const label = (tick: number) => String(Number(tick.toPrecision(12)));
  const axes = [
    text(left, top - 10, title),
    text((left + right) / 2, bottom + 36, xLabel, 'middle'),
    `<rect x="${left}" y="${top}" width="${right - left}" height="${height}" fill="none" stroke="${GREY}"/>`,
    ...x.ticks.map((tick) => text(x.px(tick), bottom + 17, label(tick), 'middle')),
    ...y.ticks.flatMap((tick) => [
      `<path d="M${left} ${y.px(tick).toFixed(1)}H${right}" stroke="${GREY}" stroke-opacity="0.2"/>`,
      text(left - 6, y.px(tick) + 4, label(tick), 'end'),
    ]),
  ];
  const clamped = (value: number) => Math.min(right, Math.max(left, x.px(value)));
  return {
    axes,
    place: ([xValue, yValue]: Point) => `${x.px(xValue).toFixed(1)},${y.px(yValue).toFixed(1)}`,
    shade: (from: number, to: number, color: string): string => {
      const width = Math.max(1.5, clamped(to) - clamped(from));
      return `<rect x="${clamped(from).toFixed(1)}" y="${top}" width="${width.toFixed(1)}" height="${height}" fill="${color}" fill-opacity="0.18"/>`;
    },
  };
}

function offsetChart({ steps, samples: { from, to } }: LogFit, samples: readonly TimedReadings[]): string[] {
  const startMs = Date.parse(from);
  const [unit, unitMs] = unitFor(Date.parse(to) - startMs);
  const since = (atMs: number) => (atMs - startMs) / unitMs;
  const points = samples.flatMap(({ atMs, offsetMs }): Point[] =>
    offsetMs === undefined ? [] : [[since(atMs), offsetMs / 1000]],
  );
  const note = points.length === 0 ? ': the log has none' : steps.length > 0 ? '; red marks a step' : '';
  const title = `Offsets as read (s; positive is ahead)${note}`;
  const { axes, place, shade } = chart(80, title, `Time since the first sample (${unit})`, points);
  // Readings that fall on the same spot are drawn once, which bounds the file's size.
  const dots = [...new Set(points.map(place))].map((spot) => `M${spot}h0`).join('');
  return [
    ...axes,
    ...steps.map((step) => shade(since(Date.parse(step.from)), since(Date.parse(step.to)), RED)),
    `<path id="offsets" d="${dots}" stroke="${BLUE}" stroke-width="3" stroke-linecap="round"/>`,
  ];
}

function curveChart({ curve, method, temperaturesSeen: seen }: LogFit): string[] {
  const edge = (sigmas: number) =>
    curve.map(({ tempC, errorPpm, sigmaPpm }): Point => [tempC, errorPpm + sigmas * sigmaPpm]);
  const band = [...edge(2), ...edge(-2).reverse()];
  const reach = seen ? 'extrapolated outside the grey' : 'all extrapolated';
  const caveat = method === 'fleet-curve' ? 'typical, not measured in this log' : reach;
  const title = `Crystal error (ppm; positive runs fast), two sigmas either side; ${caveat}`;
  const { axes, place, shade } = chart(380, title, 'Temperature (C)', band);
  return [
    ...axes,
    ...(seen ? [shade(seen.minC, seen.maxC, GREY)] : []),
    `<polygon id="band" points="${band.map(place).join(' ')}" fill="${BLUE}" fill-opacity="0.16"/>`,
    `<polyline id="curve" points="${edge(0).map(place).join(' ')}" fill="none" stroke="${BLUE}" stroke-width="1.5"/>`,
  ];
}

/** The offsets over time, and the curve with its band, as an SVG document. */
export function plotFit(fit: LogFit, samples: readonly TimedReadings[]): string {
  const title = `Device ${fit.device}`;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${HEIGHT}" width="${WIDTH}" height="${HEIGHT}" font-family="sans-serif" font-size="12">`,
    `<title>${escaped(title)}</title>`,
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    `<g font-size="15" font-weight="bold">${text(FRAME.left, 24, title)}</g>`,
    text(FRAME.left, 44, fit.rate ? `Rate as logged: ${rateText(fit.rate)}` : fit.advice),
    ...offsetChart(fit, samples),
    ...curveChart(fit),
    '</svg>\n',
  ].join('\n');
}
