import type { Schemas } from '#client';
import { client, type BodyOf } from '../../data/api.js';
import { ohms } from '../../format.js';
import { TripChart } from '../../plots/trip-chart.js';
import { TsVoltsChart } from '../../plots/ts-volts-chart.js';
import { Facts } from '../../ui/facts.js';
import { RegisterWrites } from '../../ui/register-writes.js';
import { Notice } from '../../ui/status.js';
import { Calculator } from './calculator.js';

const CIRCUIT = {
  charger: 'bq25190',
  ntc: { r25: 10_000, beta: 3435 },
  window: { minC: 10, maxC: 45 },
} as const;

function Check({ check, window }: { check: Schemas['TsCheck']; window?: Schemas['CellWindow'] }) {
  const { withinWindow, writes } = check;
  return (
    <>
      {withinWindow !== undefined && (
        <Notice tone={withinWindow ? 'good' : 'warn'}>
          {withinWindow
            ? "At every corner of the tolerances, charging stops inside the cell's limits."
            : "At its worst, this network charges outside the cell's limits."}
        </Notice>
      )}
      <TripChart trips={{ 'Over all tolerances': check }} window={window} />
      <RegisterWrites label="Charger registers" writes={writes} />
    </>
  );
}

export function TsCheckTool() {
  const path = '/v1/tools/ts-check';
  const example: BodyOf<'tsCheck'> = { ...CIRCUIT, seriesOhms: 0, parallelOhms: 12_000 };
  return (
    <Calculator path={path} example={example} calculate={(body) => client.POST(path, { body })}>
      {(check, { window }) => <Check check={check} window={window} />}
    </Calculator>
  );
}

export function TsCurveTool() {
  const path = '/v1/tools/ts-curve';
  const example: BodyOf<'tsCurve'> = { ...CIRCUIT, seriesOhms: 0, parallelOhms: 12_000 };
  return (
    <Calculator path={path} example={example} calculate={(body) => client.POST(path, { body })}>
      {(answer, { window }) => <TsVoltsChart answer={answer} window={window} />}
    </Calculator>
  );
}

export function TsDesignTool() {
  const path = '/v1/tools/ts-design';
  const example: BodyOf<'tsDesign'> = CIRCUIT;
  return (
    <Calculator path={path} example={example} calculate={(body) => client.POST(path, { body })}>
      {({ seriesOhms, parallelOhms, e96, check }, { window }) => (
        <>
          <Facts
            facts={{
              'Series resistor, E96': `${ohms(e96.seriesOhms)} (exactly ${ohms(seriesOhms)})`,
              'Parallel resistor, E96': `${ohms(e96.parallelOhms)} (exactly ${ohms(parallelOhms)})`,
            }}
          />
          <Check check={check} window={window} />
        </>
      )}
    </Calculator>
  );
}
