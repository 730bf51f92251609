import type { Schemas } from '#client';
import { rect, rectY, ruleY } from '@observablehq/plot';
import { api } from '../../data/api.js';
import { celsius, count, number, ppm, quantity, rate, S_PER_DAY_PER_PPM, span } from '../../format.js';
import { Chart, TEMPERATURE_AXIS } from '../../plots/chart.js';
import { CRYSTAL_AXIS, crystalBand, crystalLine, crystalText, pointAt } from '../../plots/crystal.js';
import { band, curve, readout, tempOf } from '../../plots/marks.js';
import { LOOKS, stroke, wash } from '../../plots/series.js';
import { Facts } from '../../ui/facts.js';
import { Panel } from '../../ui/page.js';
import { useHistory } from './time-charts.js';

type Clock = Schemas['ClockCalibration'];
type Props = { device: Schemas['DeviceDetail']; clock: Clock };

export const METHODS: Record<Clock['method'], string> = {
  'fleet-curve': "The fleet's curve",
  'fleet-offset': "The fleet's curve, offset for this device",
  'device-curve': "This device's own curve",
};

export function temperatureAxis({ curve: points }: Clock) {
  return { ...TEMPERATURE_AXIS, domain: [points[0]!.tempC, points.at(-1)!.tempC] };
}

export function seenBand({ temperaturesSeen }: Clock) {
  return (
    temperaturesSeen && rect([temperaturesSeen], { x1: 'minC', x2: 'maxC', ...wash(LOOKS.seen), clip: true })
  );
}

function measured(figure: Schemas['Measured'] | undefined, unit: string, digits: number) {
  return figure && `${number(figure.value, { digits })} ± ${quantity(2 * figure.sigma, unit, { digits })}`;
}

export function CrystalPanel({ device, clock }: Props) {
  const profile = api.useQuery('get', '/v1/profiles/{name}/calibration', {
    params: { path: { name: device.profile } },
  });
  const { curve: fleet = [], dataSheet = [] } = profile.data?.rtc ?? {};
  const { parameters, offsets } = clock;
  return (
    <Panel title="Learned crystal" note={`${METHODS[clock.method]}; every ± is 2σ`}>
      <Chart
        label="The crystal's learned error against temperature, beside the profile's and the data sheet's"
        height={260}
        x={temperatureAxis(clock)}
        y={CRYSTAL_AXIS}
        legend={[
          ['This device', LOOKS.main],
          ['±2σ', LOOKS.mainBand],
          ['Profile', LOOKS.fleet],
          ['Data sheet', LOOKS.reference],
          !!clock.temperaturesSeen && ['Temperatures seen', LOOKS.seen],
        ]}
        marks={[
          seenBand(clock),
          crystalBand(clock.curve, LOOKS.mainBand),
          crystalLine(dataSheet, LOOKS.reference),
          crystalLine(fleet, LOOKS.fleet),
          crystalLine(clock.curve, LOOKS.main),
          readout(clock.curve, tempOf, 'errorPpm', (point) => [
            celsius(point.tempC, 0),
            `This device: ${crystalText(point)}`,
            `Profile: ${ppm(pointAt(fleet, point.tempC)?.errorPpm)}`,
            `Data sheet: ${ppm(pointAt(dataSheet, point.tempC)?.errorPpm)}`,
          ]),
        ]}
      />
      <Facts
        facts={{
          Turnover: measured(parameters.turnoverC, '°C', 1),
          'Error at turnover': measured(parameters.peakPpm, 'ppm', 2),
          Curvature: measured(parameters.curvaturePpmPerC2, 'ppm/°C²', 4),
          Ageing: measured(parameters.ageingPpmPerYear, 'ppm/year', 2),
          'Learned from':
            offsets.readings > 0 &&
            `${count(offsets.readings, 'offset')} with ${span(offsets.noiseMs)} of noise; ${count(offsets.strays, 'outlier')}`,
        }}
      />
    </Panel>
  );
}

export function NetRatePanel({ device, clock }: Props) {
  const history = useHistory(device).data;
  const hours = history?.temperatureHours ?? [];
  const limits = history ? [-history.maxErrorSPerDay, history.maxErrorSPerDay] : [];
  const points = clock.curve.map(({ tempC, errorPpm, sigmaPpm }) => {
    const correctionPpm = pointAt(device.correction, tempC)?.correctionPpm ?? 0;
    const sPerDay = (errorPpm + correctionPpm) * S_PER_DAY_PER_PPM;
    return { tempC, correctionPpm, sPerDay, errorSPerDay: 2 * sigmaPpm * S_PER_DAY_PER_PPM };
  });
  return (
    <Panel title="Net rate" note="The crystal's error plus any correction in force">
      <Chart
        label="The clock's net rate against temperature"
        height={260}
        x={temperatureAxis(clock)}
        y={{ label: 'Net rate (s/day; positive gains)' }}
        legend={[
          ['Net rate', LOOKS.main],
          ['±2σ', LOOKS.mainBand],
          ['Limit', LOOKS.limit],
          !!clock.temperaturesSeen && ['Temperatures seen', LOOKS.seen],
        ]}
        marks={[
          seenBand(clock),
          band(
            points,
            tempOf,
            (point) => point.sPerDay - point.errorSPerDay,
            (point) => point.sPerDay + point.errorSPerDay,
            LOOKS.mainBand,
          ),
          ruleY(limits, stroke(LOOKS.limit)),
          curve(points, tempOf, 'sPerDay', LOOKS.main),
          readout(points, tempOf, 'sPerDay', (point) => [
            celsius(point.tempC, 0),
            `Net rate: ${rate(point.sPerDay)} ± ${rate(point.errorSPerDay, false)}`,
            `Correction: ${ppm(point.correctionPpm)}`,
          ]),
        ]}
      />
      {hours.length > 0 && (
        <Chart
          label="Hours spent at each temperature"
          height={120}
          x={temperatureAxis(clock)}
          y={{ label: 'Time at each degree (h)', ticks: 2 }}
          marks={[
            rectY(hours, {
              x1: (row: { tempC: number }) => row.tempC - 0.5,
              x2: (row: { tempC: number }) => row.tempC + 0.5,
              y: 'hours',
              fill: LOOKS.seen.color,
              clip: true,
            }),
            readout(hours, tempOf, 'hours', (row) => [
              `${quantity(row.hours, 'h')} at ${celsius(row.tempC, 0)}`,
            ]),
          ]}
        />
      )}
    </Panel>
  );
}
