import type { Schemas } from '#client';
import { Checkbox } from '@mantine/core';
import { dot, ruleX, ruleY } from '@observablehq/plot';
import { api, KEEP_PREVIOUS } from '../../data/api.js';
import { useView } from '../../data/view.js';
import { celsius, DAY_MS, offset, span, tick, time } from '../../format.js';
import { Chart, TEMPERATURE_AXIS, TIME_AXIS } from '../../plots/chart.js';
import { band, curve, dateOf, readout } from '../../plots/marks.js';
import { LOOKS, stroke, type Look } from '../../plots/series.js';
import { ChoiceFilter } from '../../ui/filters.js';
import { Empty, Loaded } from '../../ui/loaded.js';
import { Panel } from '../../ui/page.js';

type History = Schemas['DeviceHistory'];
type Forecast = Schemas['ClockCalibration']['forecast'];
type Update = Schemas['UpdateRecord'];

const PERIODS = { 7: 'Last 7 days', 30: 'Last 30 days', 90: 'Last 90 days', 365: 'Last year' };
/** The forecast gets this much of the history's width. */
const FORECAST_SHARE = 0.25;

/** The history over the period that the page's address names, counted back from the newest sample. */
export function useHistory({ id, newestSampleAt }: Schemas['DeviceDetail']) {
  const days = useView().choice('days', PERIODS as Record<string, string>);
  const from =
    days && newestSampleAt
      ? new Date(Date.parse(newestSampleAt) - Number(days) * DAY_MS).toISOString()
      : undefined;
  return api.useQuery(
    'get',
    '/v1/devices/{id}/history',
    { params: { path: { id }, query: { from } } },
    KEEP_PREVIOUS,
  );
}

function timeAxis({ from, to }: History) {
  const [fromMs, toMs] = [Date.parse(from), Date.parse(to)];
  const endMs = toMs + Math.max(DAY_MS / 24, FORECAST_SHARE * (toMs - fromMs));
  return { ...TIME_AXIS, domain: [new Date(fromMs), new Date(endMs)] as const };
}

/** Cuts the forecast at `end`, so that later points do not stretch the chart's scale. */
function forecastUntil(forecast: Forecast, end: Date): Forecast {
  const shown = forecast.filter((point) => dateOf(point) <= end);
  const [last, next] = [shown.at(-1), forecast[shown.length]];
  if (!last || !next) return shown;
  const part = (+end - +dateOf(last)) / (+dateOf(next) - +dateOf(last));
  const between = (field: 'offsetMs' | 'sigmaMs') => last[field] + part * (next[field] - last[field]);
  return [...shown, { at: end.toISOString(), offsetMs: between('offsetMs'), sigmaMs: between('sigmaMs') }];
}

function eventsOf({ from, steps }: History, updates: Update[]) {
  const applied = updates.flatMap(({ appliedAt, version, shiftMs }) =>
    appliedAt === null
      ? []
      : {
          at: appliedAt,
          look: shiftMs ? LOOKS.shift : LOOKS.update,
          text: `Version ${version}${shiftMs ? `, shifted ${offset(shiftMs)}` : ''}`,
        },
  );
  const moves = steps.map(({ at, stepMs, announced }) => ({
    at,
    look: LOOKS.step,
    text: `${announced ? 'Announced' : 'Unannounced'} step of ${offset(stepMs)}`,
  }));
  return [...applied, ...moves].filter((event) => dateOf(event) >= new Date(from));
}

interface OffsetChartProps {
  history: History;
  forecast: Forecast;
  updates: Update[];
}

function OffsetChart({ history, updates, ...props }: OffsetChartProps) {
  const fitsUntrimmed = !!useView().get('untrimmed');
  const { offsets, strays: outliers, maxOffsetS } = history;
  if (offsets.length === 0) return <Empty>The device reported no clock offset in this period.</Empty>;

  const x = timeAxis(history);
  const forecast = forecastUntil(props.forecast, x.domain[1]);
  const events = eventsOf(history, updates);
  const seconds = ({ offsetMs }: { offsetMs: number }) => offsetMs / 1000;
  const untrimmed = ({ untrimmedOffsetMs }: History['offsets'][number]) => untrimmedOffsetMs / 1000;
  const edge = (sigmas: number) => (point: Forecast[number]) =>
    (point.offsetMs + sigmas * point.sigmaMs) / 1000;
  const extent = [
    0,
    ...offsets.map(seconds),
    ...forecast.map(edge(-2)),
    ...forecast.map(edge(2)),
    ...(fitsUntrimmed ? offsets.map(untrimmed) : []),
  ];
  const [low, high] = [Math.min(...extent), Math.max(...extent)];
  const margin = (high - low) * 0.08 || 1;
  const limits = [-maxOffsetS, maxOffsetS].filter((limit) => limit > low - margin && limit < high + margin);
  const has = (look: Look) => events.some((event) => event.look === look);
  const rows = [
    ...offsets.map((row) => ({
      ...row,
      lines: [`Offset ${offset(row.offsetMs)}`, `Untrimmed ${offset(row.untrimmedOffsetMs)}`],
    })),
    ...forecast
      .slice(1)
      .map((row) => ({ ...row, lines: [`Forecast ${offset(row.offsetMs)} ± ${span(2 * row.sigmaMs)}`] })),
  ];
  const eventsNear = (row: { at: string }) =>
    events.filter((event) => Math.abs(+dateOf(event) - +dateOf(row)) < (+x.domain[1] - +x.domain[0]) / 150);

  return (
    <Chart
      label="Clock offset over time, with updates, shifts, steps and the forecast"
      height={260}
      marginTop={34}
      x={x}
      y={{
        label: 'Offset (s; positive is ahead)',
        domain: [low - margin, high + margin],
        nice: false,
        tickFormat: tick,
      }}
      legend={[
        ['Measured', LOOKS.measured],
        ['Untrimmed (estimate)', LOOKS.untrimmed],
        forecast.length > 0 && ['Forecast with no further update', LOOKS.forecast],
        forecast.length > 0 && ['±2σ', LOOKS.mainBand],
        has(LOOKS.update) && ['Update', LOOKS.update],
        has(LOOKS.shift) && ['Update with a shift', LOOKS.shift],
        has(LOOKS.step) && ['Step', LOOKS.step],
        outliers.length > 0 && ['Outlier', LOOKS.outlier],
        limits.length > 0 && [`Limit, ±${maxOffsetS} s`, LOOKS.limit],
      ]}
      marks={[
        ruleY([0], { strokeOpacity: 0.5 }),
        ruleY(limits, stroke(LOOKS.limit)),
        ruleX(events, { x: dateOf, strokeOpacity: 0.2 }),
        [LOOKS.update, LOOKS.shift, LOOKS.step].map((look) =>
          dot(
            events.filter((event) => event.look === look),
            { x: dateOf, frameAnchor: 'top', dy: -5, symbol: look.shape, r: 3.5, fill: look.color },
          ),
        ),
        curve(offsets, dateOf, untrimmed, LOOKS.untrimmed),
        band(forecast, dateOf, edge(-2), edge(2), LOOKS.mainBand),
        curve(forecast, dateOf, seconds, LOOKS.forecast),
        dot(outliers, {
          x: dateOf,
          y: (row: History['strays'][number]) =>
            Math.min(high + margin, Math.max(low - margin, seconds(row))),
          r: 3,
          stroke: LOOKS.outlier.color,
        }),
        dot(offsets, { x: dateOf, y: seconds, r: 2, fill: LOOKS.measured.color }),
        readout(rows, dateOf, seconds, (row) => [
          time(row.at),
          ...row.lines,
          ...eventsNear(row).map(({ text }) => text),
        ]),
      ]}
    />
  );
}

function TemperatureChart({ history }: { history: History }) {
  const { temperatures } = history;
  if (temperatures.length === 0) return <Empty>The device reported no temperature in this period.</Empty>;
  return (
    <Chart
      label="Temperature over time"
      height={150}
      x={timeAxis(history)}
      y={{ ...TEMPERATURE_AXIS, ticks: 3, tickFormat: tick }}
      legend={[
        ['Mean', LOOKS.main],
        ['Lowest to highest', LOOKS.mainBand],
      ]}
      marks={[
        band(temperatures, dateOf, 'minC', 'maxC', LOOKS.mainBand),
        curve(temperatures, dateOf, 'meanC', LOOKS.main),
        readout(temperatures, dateOf, 'meanC', ({ at, minC, meanC, maxC }) => [
          time(at),
          `Mean ${celsius(meanC)}`,
          `${celsius(minC)} to ${celsius(maxC)}`,
        ]),
      ]}
    />
  );
}

export function TimeCharts({
  device,
  ...rest
}: Omit<OffsetChartProps, 'history'> & { device: Schemas['DeviceDetail'] }) {
  const view = useView();
  return (
    <Panel
      title="Offset and temperature"
      actions={
        <div className="filters inline">
          <Checkbox
            label="Scale to the untrimmed offset"
            checked={!!view.get('untrimmed')}
            onChange={({ target }) => view.set({ untrimmed: target.checked ? '1' : undefined })}
          />
          <ChoiceFilter name="days" label="Period" choices={PERIODS} unset="All data" />
        </div>
      }
    >
      <Loaded query={useHistory(device)}>
        {(history) => (
          <>
            <OffsetChart history={history} {...rest} />
            <TemperatureChart history={history} />
          </>
        )}
      </Loaded>
    </Panel>
  );
}
