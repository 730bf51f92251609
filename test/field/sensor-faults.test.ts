// Real temperatures must never be taken for a faulty sensor. The log is derived from "The Tour Perret LoRaWAN frames
// dataset" (Donsez, Alphand, Albarel, 2023; ODbL-1.0), and the climates from NREL TMY3 (Wilcox and Marion, 2008).
import { parse } from 'csv-parse/sync';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { hourly, Unit } from '../support/sensors.js';

const read = (file) => parse(readFileSync(join(process.env.FIELD_DATA_DIR, file)), { columns: true });

test('no reading of the Tour Perret log is at fault', () => {
  const samples = read('field/tour-perret.csv').map(({ at, tempC }) => ({
    atMs: Date.parse(at),
    tempC: Number(tempC),
  }));
  const unit = new Unit().upload(samples);
  expect([unit.samples.length, unit.excluded, unit.faults]).toEqual([20_113, [], []]);
});

describe.each(['fairbanks', 'intl-falls', 'seattle', 'tucson'])('the weather of %s', (site) => {
  test.each([0.1, 0.5, 1])(
    'read in steps of %f C is never at fault, whichever week the meter is installed',
    (resolutionC) => {
      const tempsC = read(`climate/${site}.csv`).map(
        ({ airC }) => resolutionC * Math.round(airC / resolutionC),
      );
      const weeks = Array.from({ length: 52 }, (_, week) => week);
      const alarmed = weeks.filter(
        (week) => new Unit().upload(hourly(tempsC.slice(168 * week, 168 * (week + 8)))).excluded.length > 0,
      );
      expect(alarmed).toEqual([]);
    },
  );
});
