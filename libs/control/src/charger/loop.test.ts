import { DAY_MS, HOUR_MS } from '#calibration';
import { Charger, createFleet } from '#simulator';
import fc from 'fast-check';
import { absorbCharger, chargerCalibration, chargerCalibrationSchema, chargerSettingsSchema } from '#devices';
import { assessCharger } from './assess.js';

const NTC = { r25: 10_000, beta: 3435 };
const profile = (minC, maxC, more = {}) =>
  chargerSettingsSchema.parse({ part: 'bq25188', ntc: NTC, window: { minC, maxC }, ...more });
const section = (value) => ({
  part: 'bq25188',
  writes: [{ register: 'TS_CONTROL', address: 0x0b, mask: 0xf0, value }],
});
const acked = (value, atMs) => ({ section: section(value), applied: true, earliestMs: atMs, latestMs: atMs });

const absorb = (settings, samples, { memory, events = [] } = {}) =>
  absorbCharger({ settings, memory, samples, events });
const assess = (settings, situation = {}) => assessCharger({ settings, openAlerts: [], ...situation });
const types = ({ findings }) => findings.map(({ type }) => type);

/** The pin of a unit with a typical thermistor and the given bias. */
const volts = (tempC, microamps = 38) =>
  microamps * 1e-2 * Math.exp(3435 * (1 / (tempC + 273.15) - 1 / 298.15));
const hourly = (count, fields, fromMs = 0) =>
  Array.from({ length: count }, (_, i) => ({ atMs: fromMs + i * HOUR_MS, ...fields }));

describe('the setting', () => {
  test('is the widest that stays inside the window, and a narrowing goes out at once', () => {
    const assessment = assess(profile(-2, 56));
    expect(assessment).toMatchObject({ section: section(0x80), worthSending: true, findings: [] });
    expect(assessment.reason).toContain('0 and 50 C');
    expect(assessment.ifHeldBack.message).toMatch(/up to 64\.52 C/);
    expect(assess(profile(-2, 56), { current: section(0x80) })).toMatchObject({
      worthSending: false,
      ifHeldBack: undefined,
    });
  });

  test('needs no update where the reset value will do', () => {
    expect(assess(profile(-5, 70))).toMatchObject({ section: section(0), worthSending: false, findings: [] });
  });

  test('is the narrowest, with an alert, where none stays inside', () => {
    const { section: sent, findings } = assess(profile(0, 45));
    expect(sent).toEqual(section(0xd0));
    expect(findings).toEqual([
      { type: 'charger-window', message: expect.stringMatching(/charging up to 48\.57 C, against/) },
    ]);
  });

  test('widens only as far as was approved', () => {
    const [settings, current] = [profile(-5, 70), section(0xd0)];
    expect(assess(settings, { current })).toMatchObject({
      section: current,
      worthSending: false,
      awaitingApproval: section(0),
    });
    expect(assess(settings, { current, approved: section(0x80) })).toMatchObject({
      section: section(0x80),
      worthSending: true,
      awaitingApproval: section(0),
    });
    expect(assess(profile(0, 50), { current, approved: section(0) }).section).toEqual(current);
  });

  test('narrows one end at once while the other waits', () => {
    const assessment = assess(profile(0, 56), { current: section(0xc0) });
    expect(assessment).toMatchObject({
      section: section(0xd0),
      worthSending: true,
      awaitingApproval: section(0x90),
    });
  });

  test("treats the firmware's own setting as the one in force", () => {
    const assessment = assess(profile(-2, 56, { setting: { coldC: 0, hotC: 45 } }));
    expect(assessment).toMatchObject({
      section: section(0xc0),
      worthSending: false,
      awaitingApproval: section(0x80),
    });
  });

  test('is never written to a charger that is only watched', () => {
    const settings = profile(10, 45, { part: 'bq25190', parallelOhms: 12_000 });
    const assessment = assess(settings, { current: section(0xd0) });
    expect(assessment).toMatchObject({ section: { part: 'bq25190', writes: [] }, worthSending: false });
    expect(assessment.findings[0].message).toContain('down to 6.42 C and up to 47.90 C');
  });

  test('a limit that may never trip is an alert, and null in the calibration', () => {
    const settings = profile(0, 60, { part: 'bq25190', parallelOhms: 7500 });
    expect(assess(settings).findings[0].message).toContain('however cold it gets');
    expect(chargerCalibrationSchema.parse(chargerCalibration({ settings })).dataSheet.cold.minC).toBeNull();
  });
});

describe("a device's own readings", () => {
  // At worst the 50 C code trips at 53.5 C; a unit with a weak bias trips sooner.
  const settings = profile(-2, 53);
  const readings = (count, field) => hourly(count, { [field]: 40, tsVolts: volts(40, 36.6) });
  const hotMaxC = (samples) =>
    chargerCalibration({ settings, memory: absorb(settings, samples), current: section(0x80) }).device.hot
      .maxC;

  test('make room for a wider setting, which waits for approval', () => {
    const current = assess(settings).section;
    const memory = absorb(settings, readings(3, 'refTempC'));
    expect(current).toEqual(section(0xc0));
    expect(assess(settings, { memory, current })).toMatchObject({
      section: current,
      awaitingApproval: section(0x80),
    });
  });

  test('narrow nothing when they are too few, too rough, or too old', () => {
    const dataSheetC = hotMaxC([]);
    expect(hotMaxC(readings(3, 'refTempC'))).toBeLessThan(dataSheetC - 1);
    expect(hotMaxC(readings(2, 'refTempC'))).toBe(dataSheetC);
    expect(hotMaxC(readings(9, 'tempC'))).toBe(dataSheetC);
    expect(hotMaxC([...readings(3, 'refTempC'), { atMs: 401 * DAY_MS }])).toBe(dataSheetC);
  });

  test('must clear the window by a margin to close its alert', () => {
    const samples = readings(5, 'refTempC');
    const watched = (maxC) => profile(-5, maxC, { part: 'bq25170' });
    const { maxC } = chargerCalibration({ settings: watched(45), memory: absorb(watched(45), samples) })
      .device.hot;
    const alerts = (spareC, openAlerts) =>
      types(assess(watched(maxC + spareC), { memory: absorb(watched(45), samples), openAlerts }));
    expect(alerts(0.1, [])).toEqual([]);
    expect(alerts(0.1, ['charger-window'])).toEqual(['charger-window']);
    expect(alerts(0.3, ['charger-window'])).toEqual([]);
  });

  test.each([
    ['bq25188', {}],
    ['bq25170', { seriesOhms: 2320, parallelOhms: 69_800 }],
    ['bq25190', { parallelOhms: 12_000 }],
  ])('never shut out the true trip of a simulated %s, nor raise a false alarm', (part, resistors) => {
    const design = profile(-20, 80, { part, ...resistors });
    const units = [];
    const build = (random) =>
      units[units.push(new Charger({ part, ntc: NTC, ...resistors, reportsRefTemp: true }, random)) - 1];
    let narrowedC = 0;
    createFleet({ meters: 60, peripherals: [build] }).forEach((meter, index) => {
      const samples = Array.from({ length: 250 }, (_, hour) => {
        const sample = { atMs: meter.nowMs + hour * HOUR_MS };
        units[index].report(sample, 22 + 60 * Math.sin(hour / 9));
        return sample;
      });
      const memory = absorb(design, samples);
      const { device, dataSheet } = chargerCalibration({ settings: design, memory });
      expect(types(assess(design, { memory }))).toEqual([]);
      for (const [end, trueC] of Object.entries(units[index].tripsC())) {
        expect(trueC).toBeGreaterThan(device[end].minC);
        expect(trueC).toBeLessThan(device[end].maxC);
      }
      narrowedC += (dataSheet.hot.maxC - dataSheet.hot.minC - device.hot.maxC + device.hot.minC) / 60;
    });
    expect(narrowedC).toBeGreaterThan(1);
  });
});

describe('contradictions', () => {
  const settings = profile(-2, 56);
  const current = section(0x80);
  const judge = (samples, events = [acked(0x80, -1)]) =>
    assess(settings, { memory: absorb(settings, samples, { events }), current });

  test.each([
    ['an open thermistor', { tempC: 20, tsVolts: 2.2 }, /may be open/],
    ['a shorted one', { tempC: 20, tsVolts: 0 }, /may be shorted/],
    ['one that reads 8 C cold', { tempC: 40, tsVolts: volts(32) }, /0\.292 V at 40\.0 C/],
    ['"hot" at room temperature', { tempC: 22, chargerZone: 'hot' }, /"hot" at 22\.0 C/],
    ['"normal" in a frost', { tempC: -12, chargerZone: 'normal' }, /"normal" at -12\.0 C/],
    [
      '"cold" with the pin in its middle',
      { tsVolts: 0.4, chargerZone: 'cold' },
      /"cold" with its TS pin at 0\.400 V/,
    ],
  ])('%s is alerted on at the third sample, and the narrowest setting goes out', (_, fields, message) => {
    expect(judge(hourly(2, fields))).toMatchObject({ findings: [], worthSending: false });
    expect(judge(hourly(3, fields))).toMatchObject({
      findings: [{ type: 'charger-mismatch', message: expect.stringMatching(message) }],
      section: section(0xd0),
      worthSending: true,
    });
    expect(
      chargerCalibration({ settings, memory: absorb(settings, hourly(3, fields)), current }),
    ).toMatchObject({
      device: undefined,
      withinWindow: false,
    });
  });

  test.each([
    ['a pin at its clamp in deep cold', { tempC: -35, tsVolts: 2.2, chargerZone: 'cold' }],
    [
      'a real thermistor, which bows away from its beta curve',
      { refTempC: -5, tsVolts: 33_900 * 36.5e-6 * 0.99 },
    ],
    ['"hot" on the way back down', { tempC: 45, tsVolts: volts(45), chargerZone: 'hot' }],
    ['a zone with nothing to judge it by', { chargerZone: 'hot' }],
  ])('%s is none', (_, fields) => {
    expect(judge(hourly(9, fields)).findings).toEqual([]);
  });

  test.each([
    { tempC: 15, tsVolts: volts(30) },
    { tempC: -12, chargerZone: 'normal' },
  ])("%j is none once the device's sensor is known to read 15 C low", (fields) => {
    const memory = absorb(settings, hourly(3, fields));
    expect(types(assess(settings, { memory, current }))).toEqual(['charger-mismatch']);
    expect(types(assess(settings, { memory, current, toTrueC: (tempC) => tempC + 15 }))).toEqual([]);
  });

  test('cool and warm are judged where their thresholds are given', () => {
    const thresholdVolts = { warm: { min: 0.2, typ: 0.21, max: 0.22 } };
    const samples = hourly(3, { tsVolts: 0.4, chargerZone: 'warm' });
    const withWarm = profile(-5, 70, { thresholdVolts });
    expect(types(assess(withWarm, { memory: absorb(withWarm, samples) }))).toEqual(['charger-mismatch']);
    expect(types(judge(samples))).toEqual([]);
  });

  test('a fault seen only in the cold outlasts warm readings for two weeks, and any silence', () => {
    const frost = hourly(4, { tempC: 2, tsVolts: volts(12) });
    const warm = (days) => hourly(9, { tempC: 25, tsVolts: volts(25) }, days * DAY_MS);
    expect(types(judge([...frost, ...warm(13)]))).toEqual(['charger-mismatch']);
    expect(types(judge([...frost, ...warm(15)]))).toEqual([]);
    expect(types(judge([...frost, { atMs: 90 * DAY_MS, tempC: 25 }]))).toEqual(['charger-mismatch']);
  });

  const chargingAt57C = hourly(3, { tempC: 57, tsVolts: volts(57), chargerZone: 'normal' }, DAY_MS);

  test('a watchdog reset is alerted on, and the setting is written again once', () => {
    expect(judge(chargingAt57C)).toMatchObject({
      findings: [{ type: 'charger-reset' }],
      section: current,
      worthSending: true,
    });
    expect(judge(chargingAt57C, [acked(0x80, -1), acked(0x80, 2 * DAY_MS)])).toMatchObject({
      findings: [{ type: 'charger-reset' }],
      worthSending: false,
    });
  });

  test('zones are judged by the setting of their time, and by either while it is in doubt', () => {
    expect(judge(chargingAt57C, [acked(0x80, 2 * DAY_MS)]).findings).toEqual([]);
    expect(
      judge(chargingAt57C, [{ ...acked(0x80, 0), applied: false, latestMs: Infinity }]).findings,
    ).toEqual([]);
  });
});

describe('the memory', () => {
  const settings = profile(-2, 56);
  const tempC = fc.integer({ min: -40, max: 85 });
  const fields = fc.record(
    {
      tempC,
      refTempC: tempC,
      tsVolts: fc.nat(2200).map((millivolts) => millivolts / 1000),
      chargerZone: fc.constantFrom('cold', 'normal', 'hot'),
    },
    { requiredKeys: [] },
  );

  test('is the same however samples are split, delayed and repeated, and survives JSON', () => {
    fc.assert(
      fc.property(
        fc.array(fc.tuple(fields, fc.nat(2), fc.nat(2)), { maxLength: 300, size: 'max' }),
        (rows) => {
          const samples = rows.map(([sample], hour) => ({ atMs: hour * HOUR_MS, ...sample }));
          let memory;
          for (const batch of [0, 1, 2]) {
            const sent = samples.filter((_, index) => rows[index].slice(1).includes(batch));
            memory = JSON.parse(JSON.stringify(absorb(settings, sent, { memory })));
          }
          expect(memory).toEqual(absorb(settings, samples));
          expect(memory.pins.length).toBeLessThanOrEqual(80);
        },
      ),
      { seed: 1, numRuns: 40 },
    );
  });

  test('lets a sample that comes again with a truer temperature replace itself', () => {
    const memory = absorb(settings, hourly(3, { tempC: 10, tsVolts: volts(30) }));
    const corrected = absorb(settings, hourly(3, { tempC: 10, refTempC: 30, tsVolts: volts(30) }), {
      memory,
    });
    expect(types(assess(settings, { memory }))).toEqual(['charger-mismatch']);
    expect(types(assess(settings, { memory: corrected }))).toEqual([]);
  });
});
