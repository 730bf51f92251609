import * as sensors from '#devices';
import fc from 'fast-check';
import {
  chip,
  CODES_PER_C,
  EPSON,
  hourly,
  learn,
  settingsOf,
  Unit,
} from '../../../../test/support/sensors.js';
import { fleetSensorMoved } from './assess.js';

const SWEEP_C = Array.from({ length: 23 }, (_, step) => -30 + 5 * step);

const pairs = (codeAt, tempsC) => tempsC.map((refTempC) => ({ adc: Math.round(codeAt(refTempC)), refTempC }));
const seen = (key, codeAt, tempsC, factory?) =>
  new Unit(EPSON, { key, factory }).upload(hourly(pairs(codeAt, tempsC)));
const worstC = ({ curve }, codeAt) =>
  Math.max(...curve.map(({ tempC, adc }) => Math.abs(adc - codeAt(tempC)))) / CODES_PER_C;
const firmwareC = ({ constants: { m, adcRef, tRefC } }, adc) => ((adc - adcRef) * 65_536) / m + tRefC;
const BIASES_C = [-3, 2.5, 0.5, 4, -1, 1.5, 3, -2, 0, 4.5];
const ten = () => BIASES_C.map((biasC, key) => seen(key, chip(biasC, 4 + 0.2 * ((key % 3) - 1)), SWEEP_C));

describe('the three methods', () => {
  test('ten units seen from -30 to 80 C bring an eleventh, with one reading, within 1 C', () => {
    const property = fc.property(
      fc.integer({ min: -12, max: 12 }),
      fc.constantFrom(-4, 4),
      fc.integer({ min: 10, max: 35 }),
      (biasC, slopePct, roomC) => {
        const fleet = learn(BIASES_C.map((ownC, key) => seen(key, chip(ownC, slopePct), SWEEP_C)));
        const codeAt = chip(biasC, slopePct);
        const eleventh = seen(11, codeAt, [roomC]);
        expect(worstC(eleventh.calibration(), codeAt)).toBeGreaterThan(2);
        expect(eleventh.calibration(fleet).method).toBe('fleet-offset');
        expect(worstC(eleventh.calibration(fleet), codeAt)).toBeLessThan(0.3);
        const { section } = eleventh.assess(fleet);
        for (const tempC of [-40, 25, 85])
          expect(Math.abs(firmwareC(section, codeAt(tempC)) - tempC)).toBeLessThan(0.4);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 12 });
  });

  test("a unit with no reading gets the profile's average, with the spread as its doubt", () => {
    const fleet = learn(ten());
    const calibration = new Unit(EPSON, { key: 12 }).calibration(fleet);
    expect(calibration).toEqual(sensors.fleetSensorCurve(fleet, settingsOf(EPSON)));
    expect(calibration.method).toBe('fleet-curve');
    expect(worstC(calibration, chip(1, 4))).toBeLessThan(0.1);
    expect(calibration.curve[13].sigmaC).toBeGreaterThan(2);
    expect(new Unit(EPSON, { key: 12 }).assess(fleet).section).toEqual(
      sensors.fleetSensorSection(fleet, settingsOf(EPSON)),
    );
  });

  test('a unit unlike the rest gets its own curve from three points, and does not bend theirs', () => {
    const outliers = [20, 21].map((key) => seen(key, chip(1, -15), [-20, 25, 70]));
    const fleet = learn([...ten(), ...outliers]);
    expect(outliers[0].calibration(fleet).method).toBe('device-curve');
    expect(worstC(outliers[0].calibration(fleet), chip(1, -15))).toBeLessThan(0.3);
    expect(worstC(sensors.fleetSensorCurve(fleet, settingsOf(EPSON)), chip(1, 4))).toBeLessThan(0.2);
  });

  test('units with one reading each teach an offset and no slope, however their offsets fall', () => {
    // By chance the higher offsets were measured in the warmer rooms.
    const units = BIASES_C.map((biasC, key) => seen(key, chip(biasC, 0), [20 + 2 * biasC]));
    const fleet = learn(units);
    expect(worstC(sensors.fleetSensorCurve(fleet, settingsOf(EPSON)), chip(1, 0))).toBeLessThan(0.2);
    expect(worstC(units[0].calibration(fleet), chip(-3, 0))).toBeLessThan(0.5);
  });

  test('wrong references are left out', () => {
    const readings = pairs(chip(2, 4), SWEEP_C);
    for (const [index, byC] of [
      [0, 9],
      [7, -6],
      [8, 40],
      [22, -12],
    ])
      readings[index].refTempC += byC;
    expect(worstC(new Unit(EPSON).upload(hourly(readings)).calibration(), chip(2, 4))).toBeLessThan(0.3);
  });

  test('sigma covers the error of noisy units', () => {
    let state = 7;
    const noise = () =>
      [0, 0, 0].reduce((sum) => sum + (state = (state * 48_271) % 2_147_483_647) / 2 ** 30 - 1, 0);
    const ratios = Array.from({ length: 40 }, (_, key) => {
      const codeAt = chip(2 * noise(), 4 * noise());
      const { curve } = seen(key, (tempC) => codeAt(tempC + 0.5 * noise()), SWEEP_C).calibration();
      return curve.map(({ tempC, adc, sigmaC }) => Math.abs(adc - codeAt(tempC)) / CODES_PER_C / sigmaC);
    }).flat();
    const share = (sigmas) => ratios.filter((ratio) => ratio < sigmas).length / ratios.length;
    expect(share(2)).toBeGreaterThan(0.88);
    expect(share(0.5)).toBeLessThan(0.6);
  });

  test("a production line's point counts as a reading; constants that repeat the design's do not", () => {
    const fleet = learn(ten());
    const measured = new Unit(EPSON, {
      key: 13,
      factory: { adcRef: Math.round(chip(-5, 4)(22)), tRefC: 22 },
    });
    expect([measured.calibration().method, measured.assess().worthSending]).toEqual(['fleet-offset', false]);
    expect(worstC(measured.calibration(fleet), chip(-5, 4))).toBeLessThan(0.2);
    const copied = new Unit(EPSON, { key: 14, factory: { m: 483_184, adcRef: 2191, tRefC: 25 } });
    expect(copied.calibration(fleet).method).toBe('fleet-curve');
  });

  test('no unit counts twice, in its profile or in its own curve', () => {
    const unit = seen(1, chip(2, 4), [10, 20, 30]);
    expect(learn([unit, unit])).toEqual(learn([unit]));
    expect(unit.calibration(learn([unit]))).toEqual(unit.calibration());
  });

  test('one or two units do not change those that nobody measured', () => {
    expect(new Unit(EPSON, { key: 12 }).assess(learn(ten().slice(0, 2))).worthSending).toBe(false);
  });

  test('a growing profile asks for new plans less and less', () => {
    const units = Array.from({ length: 80 }, (_, key) => seen(key, chip(BIASES_C[key % 10], 4), SWEEP_C));
    const { settings } = units[0].device;
    let planned;
    const moves = units.flatMap((_, index) => {
      const fleet = learn(units.slice(0, index + 1));
      if (!fleetSensorMoved(planned, fleet, settings)) return [];
      planned = fleet;
      expect(fleetSensorMoved(fleet, fleet, settings)).toBe(false);
      return [index];
    });
    expect(moves[0]).toBe(0);
    expect(moves.filter((index) => index >= 20).length).toBeLessThanOrEqual(4);
  });
});

describe('new constants', () => {
  const codeAt = chip(3, 4);
  const factoryC = (tempC) => 25 + (codeAt(tempC) - 2191) / CODES_PER_C;
  const reporting = (readC, tempsC, fromHour) =>
    hourly(
      tempsC.map((refTempC) => ({ tempC: readC(refTempC), refTempC })),
      fromHour,
    );

  test.each(['equation', 'table', 'an942'])('as %s are sent once, and map between the scales', (form) => {
    const unit = new Unit({ ...EPSON, form }).upload(hourly(pairs(codeAt, SWEEP_C)));
    const { section, worthSending } = unit.assess();
    expect([worthSending, section.form]).toEqual([true, form]);
    expect(unit.assess(undefined, section)).toEqual({ section, worthSending: false, findings: [] });
    for (const tempC of [-40, 0, 85]) {
      const maps = [sensors.toFirmwareC(unit.device, section), sensors.toTrueC(unit)];
      for (const map of maps) expect(Math.abs(map(factoryC(tempC)) - tempC)).toBeLessThan(0.2);
      for (const map of [sensors.fromFirmwareC(unit.device, section), sensors.fromTrueC(unit)])
        expect(Math.abs(map(tempC) - factoryC(tempC))).toBeLessThan(0.2);
    }
  });

  test('are not needed by a unit that reads true, whose updates carry the factory ones', () => {
    const unit = seen(1, chip(0, 0), SWEEP_C);
    const { section, worthSending } = unit.assess();
    expect([worthSending, section]).toEqual([false, sensors.factorySensorSection(unit.device)]);
    expect(sensors.toFirmwareC(unit.device, section)).toBeUndefined();
  });

  test('leave the fit scale as it was, though the device reports other temperatures', () => {
    const unit = new Unit(EPSON).upload(reporting(factoryC, SWEEP_C));
    const { section } = unit.assess();
    unit.apply(section);
    unit.upload(reporting((tempC) => firmwareC(section, codeAt(tempC)), SWEEP_C.toReversed(), 23));
    for (const { atMs, refTempC } of unit.samples)
      expect(unit.fitted.get(atMs)).toBeCloseTo(factoryC(refTempC), 3);
    expect(unit.assess()).toEqual({ section, worthSending: false, findings: [] });
  });

  test('that may or may not be in force make reported temperatures unusable, but not codes', () => {
    const unit = new Unit(EPSON).upload(reporting(factoryC, SWEEP_C));
    unit.apply(unit.assess().section);
    Object.assign(unit.events[0], { applied: false, latestMs: Infinity });
    expect(unit.upload(hourly([80, { adc: 2600, tempC: 80 }], 23)).excluded).toEqual([23]);
  });

  test('that firmware ignores are taken back, not corrected again', () => {
    const unit = new Unit(EPSON).upload(reporting(factoryC, SWEEP_C));
    unit.apply(unit.assess().section);
    unit.upload(reporting(factoryC, SWEEP_C.toReversed(), 23));
    expect(unit.fitted.get(unit.samples.at(-1).atMs)).toBe(factoryC(-30));
    expect(worstC(unit.calibration(), codeAt)).toBeLessThan(0.1);
    const { section, worthSending, findings } = unit.assess();
    expect([section, worthSending]).toEqual([sensors.factorySensorSection(unit.device), true]);
    expect(findings.map(({ type }) => type)).toEqual(['sensor-constants']);
    expect(unit.assess(undefined, section).worthSending).toBe(false);
  });

  test('replace those of another design, whose pairs and profile are forgotten', () => {
    const [unit] = ten();
    const [fleet, { section }] = [learn(ten()), unit.assess()];
    for (const design of [{ ...EPSON, vref: 2.5 }, { part: 'ntc' }]) {
      unit.device.settings = settingsOf(design);
      expect(unit.assess(fleet, section)).toMatchObject({
        worthSending: true,
        section: sensors.factorySensorSection(unit.device),
      });
    }
  });

  test("are held back, with a finding, where the factory's suit another part", () => {
    const unit = seen(1, codeAt, SWEEP_C, { tscdr: 2085 });
    expect(unit.assess()).toMatchObject({ section: undefined, worthSending: false });
    expect(unit.faults).toEqual([
      expect.stringContaining('sensor-constants: factory.sensor.tscdr is not a known field'),
    ]);
    expect(() => sensors.checkSensorFactory(unit.device.settings, unit.device.factory)).toThrow(
      'factory.sensor.tscdr',
    );
  });
});

describe('samples', () => {
  test("show the firmware's temperature as reported, or by the constants in force", () => {
    const section = {
      part: 's1c17w18',
      form: 'equation',
      constants: { m: 655_360, adcRef: 2000, tRefC: 20 },
    };
    const firmwareOf = sensors.firmwareThermometer(new Unit(EPSON).device, section);
    expect([{ adc: 2100 }, { adc: 2100, tempC: 3 }, { adc: 4095 }, {}].map(firmwareOf)).toEqual([
      30,
      3,
      NaN,
      NaN,
    ]);
  });

  test('with only a reference stand in until the device has a reading of its own', () => {
    const unit = new Unit().upload(hourly([{ refTempC: 12 }, 14, { refTempC: 12 }]));
    expect([...unit.fitted.values()]).toEqual([12, 14, undefined]);
  });

  test('with only a reference calibrate a reading of minutes before', () => {
    const [reading] = hourly([{ adc: 2191 }]);
    const unit = new Unit(EPSON).upload([reading, { atMs: reading.atMs + 300_000, refTempC: 22 }]);
    expect(unit.calibration().curve[13].factoryErrorC).toBeCloseTo(3, 1);
  });

  test('that lack the supply on which their code depends are left out, once the device has reported it', () => {
    const unit = new Unit({ part: 'pic16-indicator' }).upload(
      hourly([{ adc: 554 }, { adc: 437, vdd: 4 }, { adc: 437 }]),
    );
    expect([...unit.fitted.values()]).toEqual([expect.closeTo(25, 0), expect.closeTo(25, 0), undefined]);
    expect(unit.calibration()).toMatchObject({ vdd: 4 });
  });
});
