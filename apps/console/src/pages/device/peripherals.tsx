import type { Schemas } from '#client';
import { ruleY } from '@observablehq/plot';
import { celsius, count, number } from '../../format.js';
import { Chart } from '../../plots/chart.js';
import { band, curve, readout, tempOf } from '../../plots/marks.js';
import { LOOKS } from '../../plots/series.js';
import { TripChart } from '../../plots/trip-chart.js';
import { Panel } from '../../ui/page.js';
import { Tag } from '../../ui/status.js';
import { METHODS } from './crystal-charts.js';

const TRUE_TEMPERATURE_AXIS = { label: 'True temperature (°C)' };

export function SensorPanel({
  sensor: { method, vdd, curve: points },
}: {
  sensor: Schemas['SensorCalibration'];
}) {
  const linesOf = ({ tempC, adc, sigmaC, factoryErrorC }: (typeof points)[number]) => [
    `${celsius(tempC, 0)} gives code ${number(adc, { digits: 1 })}`,
    `Factory constants: off by ${number(factoryErrorC, { digits: 2, signed: true })} ± ${celsius(2 * sigmaC, 2)}`,
  ];
  return (
    <Panel
      title="Learned sensor"
      note={`${METHODS[method]}${vdd === undefined ? '' : `, at a supply of ${vdd} V`}`}
    >
      <Chart
        label="The sensor's raw code against true temperature"
        height={180}
        x={TRUE_TEMPERATURE_AXIS}
        y={{ label: 'Reading (ADC code)' }}
        marks={[curve(points, tempOf, 'adc', LOOKS.main), readout(points, tempOf, 'adc', linesOf)]}
      />
      <Chart
        label="The error of the factory constants against true temperature"
        height={160}
        x={TRUE_TEMPERATURE_AXIS}
        y={{ label: 'Factory error (°C; positive reads warm)' }}
        legend={[
          ['Error that calibration takes out', LOOKS.main],
          ['±2σ', LOOKS.mainBand],
        ]}
        marks={[
          ruleY([0], { strokeOpacity: 0.5 }),
          band(
            points,
            tempOf,
            (point) => point.factoryErrorC - 2 * point.sigmaC,
            (point) => point.factoryErrorC + 2 * point.sigmaC,
            LOOKS.mainBand,
          ),
          curve(points, tempOf, 'factoryErrorC', LOOKS.main),
          readout(points, tempOf, 'factoryErrorC', linesOf),
        ]}
      />
    </Panel>
  );
}

export function ChargerPanel({ charger }: { charger: Schemas['ChargerCalibration'] }) {
  const { part, setting, window, dataSheet, device, afterReset, withinWindow, readings } = charger;
  const limits = setting ? `, set to ${celsius(setting.coldC, 0)} and ${celsius(setting.hotC, 0)}` : '';
  return (
    <Panel
      title="Charger's trip bands"
      note={`${part}${limits}; ${count(readings, 'reading')} of its TS pin${device ? '' : ', which contradict the profile'}`}
      actions={
        withinWindow ? (
          <Tag tone="good">Inside the cell's limits</Tag>
        ) : (
          <Tag tone="bad">May charge outside the cell's limits</Tag>
        )
      }
    >
      <TripChart
        trips={{ 'This device': device, 'Data sheet': dataSheet, 'After a reset': afterReset }}
        window={window}
      />
    </Panel>
  );
}
