import { changeFactory, factoryChangeSchema } from './factory-change.js';
import { parseInput } from './input/parse.js';
import { sensorSettingsSchema } from './sensors/index.js';

const SENSOR = { adcRef: 2200, tRefC: 30 };
const STORED = { errorPpm: 11.2, tempC: 24, correctionPpm: -10, sensor: SENSOR };

const changed = (change, stored = STORED, part = 's1c17w18') =>
  changeFactory(
    stored,
    parseInput(factoryChangeSchema.nullish(), change),
    sensorSettingsSchema.parse({ part }),
  );

test.each([
  [undefined, STORED],
  [{}, STORED],
  [null, {}],
  [
    { errorPpm: 3, tempC: 60 },
    { ...STORED, errorPpm: 3, tempC: 60 },
  ],
  [{ errorPpm: 3 }, { ...STORED, errorPpm: 3 }],
  [{ tempC: 60 }, { ...STORED, tempC: 60 }],
  [{ correctionPpm: 0 }, { ...STORED, correctionPpm: 0 }],
  [{ correctionPpm: null }, { errorPpm: 11.2, tempC: 24, sensor: SENSOR }],
  [{ errorPpm: null }, { correctionPpm: -10, sensor: SENSOR }],
  [
    { errorPpm: 3, tempC: null },
    { errorPpm: 3, correctionPpm: -10, sensor: SENSOR },
  ],
  [{ sensor: null }, { errorPpm: 11.2, tempC: 24, correctionPpm: -10 }],
  [{ sensor: { adcRef: 2190 } }, { ...STORED, sensor: { ...SENSOR, adcRef: 2190 } }],
  [{ sensor: { m: 8900 } }, { ...STORED, sensor: { ...SENSOR, m: 8900 } }],
  [{ sensor: { adcRef: 2190, tRefC: null } }, { ...STORED, sensor: { adcRef: 2190 } }],
])('%j gives %j', (change, expected) => {
  expect(changed(change)).toStrictEqual(expected);
});

test.each([
  [{ sensor: { dia: 2456 } }, /^factory.sensor.dia /],
  [{ sensor: { adcRef: true } }, /^sensor.adcRef must be a number/],
])('%j is refused', (change, message) => {
  expect(() => changed(change)).toThrow(message);
});

test('the constants are checked as they will be stored', () => {
  const change = { sensor: { cal25: 1580 } };
  expect(() => changed(change, {}, 'rx63n')).toThrow('factory.sensor.tscdr is required');
  expect(changed(change, { sensor: { tscdr: 2085 } }, 'rx63n').sensor).toEqual({ tscdr: 2085, cal25: 1580 });
});

test("another part's constants must be replaced or removed", () => {
  expect(() => changed(undefined, STORED, 'rx63n')).toThrow('factory.sensor');
  expect(changed({ correctionPpm: 1 }, STORED, 'rx63n')).toEqual({
    errorPpm: 11.2,
    tempC: 24,
    correctionPpm: 1,
  });
  expect(changed({ sensor: { tscdr: 2085 } }, STORED, 'rx63n')).toEqual({
    ...STORED,
    sensor: { tscdr: 2085 },
  });
});
