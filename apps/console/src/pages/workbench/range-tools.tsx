import { ruleY } from '@observablehq/plot';
import { client, type BodyOf } from '../../data/api.js';
import { celsius, ppm } from '../../format.js';
import { Chart, TEMPERATURE_AXIS } from '../../plots/chart.js';
import { curve, readout, tempOf } from '../../plots/marks.js';
import { LOOKS } from '../../plots/series.js';
import { Facts } from '../../ui/facts.js';
import { RegisterWrites } from '../../ui/register-writes.js';
import { Calculator } from './calculator.js';
import { netRateText, Saturation } from './trim-tool.js';

const EXAMPLE: BodyOf<'rtcTable'> = {
  part: 'mcp79410',
  crystal: { errorPpm: 10, tempC: 25 },
  minC: -20,
  maxC: 60,
};

interface RangeResultProps {
  saturated: boolean;
  maxErrorPpm: number;
  curve: { tempC: number; errorPpm: number; netPpm: number }[];
}

function RangeResult({ saturated, maxErrorPpm, curve: points }: RangeResultProps) {
  return (
    <>
      <Saturation saturated={saturated} />
      <Facts facts={{ 'Largest net rate in the range': netRateText(maxErrorPpm, false) }} />
      <Chart
        label="The clock's rate against temperature, with and without the trim"
        height={280}
        x={TEMPERATURE_AXIS}
        y={{ label: 'Rate (ppm; positive runs fast)' }}
        legend={[
          ['Trimmed', LOOKS.main],
          ['Bare crystal', LOOKS.untrimmed],
        ]}
        marks={[
          ruleY([0], { strokeOpacity: 0.5 }),
          curve(points, tempOf, 'errorPpm', LOOKS.untrimmed),
          curve(points, tempOf, 'netPpm', LOOKS.main),
          readout(points, tempOf, 'netPpm', ({ tempC, errorPpm, netPpm }) => [
            celsius(tempC, 0),
            `Trimmed: ${ppm(netPpm)}`,
            `Bare crystal: ${ppm(errorPpm)}`,
          ]),
        ]}
      />
    </>
  );
}

export function RangeTrimTool() {
  const path = '/v1/tools/rtc-range-trim';
  return (
    <Calculator path={path} example={EXAMPLE} calculate={(body) => client.POST(path, { body })}>
      {(answer) => (
        <>
          <RegisterWrites label="Register writes" writes={answer.writes} />
          <RangeResult {...answer} />
        </>
      )}
    </Calculator>
  );
}

export function TrimTableTool() {
  const path = '/v1/tools/rtc-table';
  return (
    <Calculator path={path} example={EXAMPLE} calculate={(body) => client.POST(path, { body })}>
      {({ rtc: { writes, table }, ...answer }) => (
        <>
          <RangeResult {...answer} />
          <RegisterWrites label="Register writes" writes={writes} />
          {table && (
            <details>
              <summary>
                The table for {table.register}
                {table.unit && `, in ${table.unit}`}: {table.values.length} entries, every {table.stepC} °C
                from {celsius(table.startC, 0)}
              </summary>
              <pre>{table.values.join(', ')}</pre>
            </details>
          )}
        </>
      )}
    </Calculator>
  );
}
