// The simulated fleets, and where their weather comes from.
import { createFleet, HARD_WORLD, weatherFromCsv } from '#simulator';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

const PARTS = ['mcp79410', 'm41t83', 'stm32f1', 'pic24f', 'ade71xx', 's1c17w18'];

/** The CSV files in one folder of FIELD_DATA_DIR; none if that is not set. */
export function fieldFiles(folder) {
  const { FIELD_DATA_DIR } = process.env;
  if (!FIELD_DATA_DIR) return [];
  return readdirSync(join(FIELD_DATA_DIR, folder))
    .filter((name) => name.endsWith('.csv'))
    .sort()
    .map((name) => ({ name, text: readFileSync(join(FIELD_DATA_DIR, folder, name), 'utf8') }));
}

const weather = fieldFiles('climate').map(({ text }) => weatherFromCsv(text));
export const WEATHER_SOURCE = weather.length > 0 ? `${weather.length} sites in FIELD_DATA_DIR` : 'simulated';
const SITE = weather.length > 0 ? { weather } : {};

export const countHeld = async (link) =>
  (await link.alertTypes()).filter((type) => type === 'trim-ineffective').length;

/** One profile for each part, with an equal share of the meters. The same arguments give the same meters. */
export function createMeters({ seed, meters, world }, ...overrides) {
  return PARTS.flatMap((part) =>
    createFleet(
      HARD_WORLD,
      { seed, name: part, meters: Math.ceil(meters / PARTS.length), rtc: { part }, site: SITE },
      world,
      ...overrides,
    ),
  );
}
