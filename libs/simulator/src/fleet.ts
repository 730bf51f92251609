import { Meter } from './meter/meter.js';
import { Random } from './random.js';
import { resolveScenario, type Overrides } from './scenario.js';
import { makeGrid } from './world/time-sources.js';
import { makeWeather } from './world/weather.js';

const inTurn = <Item>(items: readonly Item[], index: number) => items[index % items.length];

/** Builds a scenario's meters. The same seed and name always give the same crystals and weather. */
export function createFleet(...overrides: Overrides[]): Meter[] {
  const scenario = resolveScenario(overrides);
  const random = new Random(`seed ${scenario.seed}`);
  const regions = scenario.site.weather.map((source, index) =>
    'airC' in source ? source : makeWeather(source, random.fork(`weather ${index}`)),
  );
  if (regions.length === 0) throw new Error('A scenario needs at least one climate or weather series');
  const gridMs = makeGrid(scenario.timeSources, random.fork('grid'));
  return Array.from({ length: scenario.meters }, (_, index) => {
    const id = `${scenario.name}-${String(scenario.firstNumber + index).padStart(4, '0')}`;
    const place = { group: inTurn(scenario.groups, index), weather: inTurn(regions, index)!, gridMs };
    return new Meter(id, scenario, place, random.fork(id));
  });
}
