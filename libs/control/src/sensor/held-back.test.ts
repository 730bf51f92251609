// Constants that firmware would misread by are not sent.
import * as sensors from '#devices';
import { sensorCalibrate, sensorConvert } from '../../../devices/src/calculators.js';
import { chip, EPSON, hourly, settingsOf, Unit } from '../../../../test/support/sensors.js';

const SOURCE = { part: 'ntc', circuit: 'current-source' };
const COARSE = { ...SOURCE, form: 'an942' };
const SWEEP_C = Array.from({ length: 26 }, (_, step) => -40 + 5 * step);

const warnings = (sensor) => sensors.sensorWarnings(settingsOf(sensor));
const factorySection = (sensor) => sensors.factorySensorSection(new Unit(sensor).device);
const measured = (sensor, codeAt) =>
  new Unit(sensor).upload(
    hourly(SWEEP_C.map((refTempC) => ({ adc: Math.round(codeAt(refTempC)), refTempC }))),
  );
const threeHigh = (tempC) => sensorConvert({ sensor: SOURCE, tempC: tempC + 3 }).adc;

/** The function's own values at every end point, with that of code 1 at the rail. */
function plainTable(sensor) {
  const { factory } = sensors.estimateSensor({ ...new Unit(sensor), fleet: undefined }).sensor;
  const endPoints = Array.from({ length: 65 }, (_, index) =>
    Math.round(128 * (128 + factory.toC(64 * index || 1))),
  );
  return { part: 'ntc', form: 'an942', constants: { bits: 12, zeroC: -128, countsPerC: 128, endPoints } };
}

test('no part warns with its defaults, in any form that it takes', () => {
  const designs = sensors
    .describeParts()
    .filter(({ kind }) => kind === 'sensor')
    .flatMap(({ name }) => ['equation', 'table', 'an942'].map((form) => ({ part: name, form })))
    .filter((sensor) => sensors.sensorSettingsSchema.safeParse(sensor).success);
  expect(designs).toHaveLength(29);
  expect(designs.flatMap(warnings)).toEqual([]);
});

test.each([
  SOURCE,
  { ...SOURCE, form: 'table' },
  { ...COARSE, biasMicroamps: 100 },
  { part: 'ntc', circuit: 'two-level', form: 'an942' },
  // Its entries are up to 2.8 C off, but that is half of one code.
  { part: 'tmp6', circuit: 'two-level', bits: 8, form: 'table' },
])('%j is sound', (sensor) => {
  expect([warnings(sensor), factorySection(sensor).part]).toEqual([[], sensor.part]);
});

test.each([
  [COARSE, /read 85.0 C as 79.3 C, which is 5.7 C too low.*form to equation or table/],
  [{ ...COARSE, bits: 10 }, /C too high.*form to equation,/],
  [{ part: 'ntc', refOhms: 1000, form: 'an942' }, /read -\d\d.\d C as/],
  [
    {
      part: 'tmp6',
      table: SWEEP_C.map((tempC) => ({ tempC: tempC, ohms: 9000 + 40 * tempC + (tempC === 50 ? 190 : 0) })),
    },
    /fitted to sensor.table would read 50.0 C as 54/,
  ],
])('a design that misreads is named with its error and its remedy (%#)', (sensor, message) => {
  expect(warnings(sensor)).toEqual([expect.stringMatching(message)]);
  expect([factorySection(sensor), sensors.fleetSensorSection(undefined, settingsOf(sensor))]).toEqual([
    undefined,
    undefined,
  ]);
  expect(new Unit(sensor).assess()).toEqual({
    section: undefined,
    worthSending: false,
    findings: [{ type: 'sensor-constants', message: expect.stringMatching(message) }],
  });
});

test('a calibration does not go out in such a form, and the calculator warns of it', () => {
  expect(measured(COARSE, threeHigh).assess()).toMatchObject({ section: undefined, worthSending: false });
  const points = [{ tempC: 25, adc: threeHigh(25) }];
  expect([SOURCE, COARSE].map((sensor) => sensorCalibrate({ sensor, points }).warnings.length)).toEqual([
    0, 1,
  ]);
});

test("a unit's own factory constants are checked, though its profile is sound", () => {
  const sensor = { part: 'ntc', refOhms: 47_000, form: 'an942' };
  expect(warnings(sensor)).toEqual([]);
  expect(new Unit(sensor, { factory: { r25: 3000 } }).faults).toEqual([
    expect.stringContaining('sensor-constants'),
  ]);
});

test('a device keeps the constants that it holds, which still index its trim table and survive a roll-back', () => {
  const unit = measured(SOURCE, threeHigh);
  const { section } = unit.assess();
  unit.apply(section);
  unit.device.settings = settingsOf(COARSE);
  expect(unit.assess()).toMatchObject({ section, worthSending: false });
  expect(sensors.fromFirmwareC(unit.device, section)(25)).toBeCloseTo(28, 0);
  for (const earlier of [undefined, plainTable(COARSE)])
    expect(sensors.restoredSensorSection(unit.device, earlier, section)).toEqual({ section, isBack: false });
  expect(sensors.restoredSensorSection(unit.device, section, undefined)).toEqual({ section, isBack: true });
});

describe('a table that misreads and was issued all the same', () => {
  test('is taken off offer', () => {
    expect(new Unit(COARSE).assess(undefined, plainTable(COARSE))).toMatchObject({
      section: undefined,
      worthSending: true,
    });
  });

  test('is named by the alert once it is in force', () => {
    const unit = new Unit(COARSE).upload(hourly([{ adc: 124 }]));
    unit.apply(plainTable(COARSE));
    expect(unit.assess()).toMatchObject({ section: plainTable(COARSE), worthSending: false });
    expect(unit.faults[0]).toMatch(/sent earlier, which read 85.0 C as 184/);
  });

  test('is replaced where a sound one can be made', () => {
    const [before, after] = [10_000, 12_000].map((refOhms) => ({ part: 'ntc', refOhms, form: 'an942' }));
    const unit = new Unit(after);
    expect(unit.assess(undefined, factorySection(before))).toMatchObject({
      section: factorySection(after),
      worthSending: true,
    });
    expect(unit.assess(undefined, factorySection(after)).worthSending).toBe(false);
  });
});

describe('a straight line for a bowed sensor', () => {
  const bowed = (biasC) => (tempC) => chip(biasC + 10 * ((tempC - 22.5) / 62.5) ** 2, 0)(tempC);

  test('goes out, with what is left, where it is better than the factory constants', () => {
    expect(measured(EPSON, bowed(5)).assess()).toMatchObject({
      worthSending: true,
      reason: expect.stringMatching(/they still read .* 6\.\d C too high/),
      findings: [],
    });
  });

  test('is held back where it is worse', () => {
    const unit = measured(EPSON, bowed(-5));
    expect(unit.assess()).toMatchObject({ section: factorySection(EPSON), worthSending: false });
    expect(unit.faults).toEqual([expect.stringMatching(/form to table or an942.*calibration is held back/)]);
  });
});
