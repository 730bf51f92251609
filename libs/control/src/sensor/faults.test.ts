import { hourly, Unit, weather } from '../../../../test/support/sensors.js';

const range = (from, count) => Array.from({ length: count }, (_, index) => from + index);
const repeat = (count, reading) => Array(count).fill(reading);
const referenced = (tempsC) => tempsC.map((tempC) => ({ tempC, refTempC: tempC + 0.4 }));
const after = (readings, sensor?) => new Unit(sensor).upload(hourly(readings));
const fault = (words) => [expect.stringMatching(new RegExp(`^sensor-fault: .*${words}`))];

describe('faults', () => {
  test.each([
    ['ntc', 4095],
    ['ntc', 0],
    ['mcp9700', 0],
    ['mcp9800', 0xffff],
    ['ade71xx', 255],
    ['rx63n', 0xffff],
  ])('a %s at code %i is kept out, alerts once it lasts, and clears when it recovers', (part, adc) => {
    const valid = { adc: part === 'ade71xx' ? 130 : 1400 };
    const unit = after([valid, { adc }, valid], { part });
    expect([unit.excluded, unit.faults]).toEqual([[1], []]);
    expect(unit.upload(hourly(repeat(6, { adc }), 3)).faults).toEqual(fault('open or shorted'));
    expect(unit.upload(hourly(repeat(6, valid), 9)).faults).toEqual([]);
    expect(unit.excluded).toEqual([1, ...range(3, 6)]);
  });

  test.each([-273.15, -127, 127, 255, 327.67, 850])(
    '%f C is a fault code, also with no sensor in the profile',
    (tempC) => {
      const unit = after([...weather(24), ...repeat(5, tempC)]);
      expect([unit.excluded, unit.faults]).toEqual([range(24, 5), fault('cannot be temperatures')]);
    },
  );

  test('a sensor that fails every other time is at fault, and its valid readings are kept', () => {
    const unit = after(weather(48).map((tempC, hour) => (hour % 2 ? -127 : tempC)));
    expect([unit.excluded.length, unit.faults]).toEqual([24, fault('')]);
  });

  test('one that used to vary is stuck after a day, from the hour that it stopped', () => {
    const unit = after([...weather(72), ...repeat(12, 17.5)]);
    expect([unit.excluded, unit.faults]).toEqual([[], []]);
    unit.upload(hourly(repeat(14, 17.5), 84));
    expect([unit.excluded, unit.faults]).toEqual([
      range(72, 26),
      fault('stuck.*since 2025-01-04 00:00 UTC are'),
    ]);
  });

  test('a fine code that has never moved is stuck after 14 days, from the first', () => {
    const unit = after(repeat(24 * 14, { adc: 2191 }), { part: 's1c17w18' });
    expect([unit.excluded, unit.faults]).toEqual([[], []]);
    unit.upload(hourly([{ adc: 2191 }], 24 * 14));
    expect([unit.excluded, unit.faults]).toEqual([range(0, 24 * 14 + 1), fault('stuck.*2025-01-01 00:00')]);
  });

  test('one that the reference leaves behind is stuck, and teaches nothing', () => {
    const unit = after(
      range(0, 8).map((hour) => ({ adc: 2191, refTempC: 5 * hour })),
      { part: 's1c17w18' },
    );
    expect([unit.excluded.length, unit.faults, unit.evidence]).toEqual([8, fault('stuck'), undefined]);
  });

  test('one that stops where the reference swings only 3 C is stuck', () => {
    const swing = range(0, 72).map((hour) => 20 + 3 * Math.sin((hour * Math.PI) / 12));
    const readings = swing.map((refTempC, hour) => ({ tempC: hour < 48 ? refTempC : 20, refTempC }));
    expect(after(readings).faults).toEqual(fault('stuck'));
  });

  test('a code that should follow the supply and does not is stuck', () => {
    const readings = range(0, 8).map((hour) => ({ adc: 554, vdd: 5 - 0.04 * hour }));
    expect(after(readings, { part: 'pic16-indicator' }).faults).toEqual(fault('stuck'));
  });

  test('an impossible jump is kept out, and alerts only if it lasts', () => {
    const spike = after([...weather(24), 85, ...weather(3)]);
    expect([spike.excluded, spike.faults]).toEqual([[24], []]);
    const lasting = after([...weather(24), ...weather(48, 75)]);
    expect([lasting.excluded, lasting.faults]).toEqual([range(24, 48), fault('jumped')]);
    expect(lasting.upload(hourly(weather(6), 72)).excluded).toEqual(range(24, 48));
    expect(lasting.faults).toEqual([]);
  });

  test('a smaller jump that the reference does not share stays a fault, and holds back new constants', () => {
    const shifted = weather(240).map((tempC) => ({ tempC: tempC + 20, refTempC: tempC }));
    const unit = after([...referenced(weather(24)), ...shifted], { part: 'mcp9700' });
    expect([unit.excluded, unit.faults]).toEqual([range(24, 240), fault('jumped')]);
    expect(unit.assess().worthSending).toBe(false);
  });
});

describe('no false alarm from', () => {
  const sweep = range(0, 23).map((step) => -30 + 5 * step);
  test.each([
    [
      'a jump that the reference confirms',
      [...weather(24), ...referenced(weather(24, 75)), ...weather(24, 75)],
    ],
    [
      'a jump on a test bench',
      [...weather(24), ...[-40, 85, 25].map((tempC) => ({ tempC, errorPpm: -100 }))],
    ],
    ['a long rest that the reference shares', [...weather(96), ...referenced(repeat(200, 25))]],
    ['a room that never changes', repeat(24 * 60, 21)],
    [
      'a room read in whole degrees, then left alone',
      [...weather(240).map((c) => Math.round(21 + (c - 15) / 4)), ...repeat(500, 20)],
    ],
    ['a chamber sweep and a long soak', [...sweep, ...repeat(200, 25)]],
    ['a chamber that starts each sweep afresh', [...sweep, ...sweep, ...sweep]],
    [
      'days at one temperature after another',
      [25, -10, 20, 55, 25, 0].flatMap((tempC) => repeat(120, tempC)),
    ],
    ['temperatures in no order', range(0, 200).map((step) => -40 + ((step * step * 37) % 126))],
    ['a wild first reading', [85, ...weather(48)]],
    [
      'one wrong reference in a still room',
      [40, 21, 21, 21, 3, 21, 21].map((refTempC) => ({ tempC: 21, refTempC })),
    ],
    ['heat that the reference bears out', referenced([100, 120, 135, 140, 141, 140])],
  ])('%s', (_, readings) => {
    const unit = after(readings);
    expect([unit.excluded, unit.faults]).toEqual([[], []]);
  });

  test.each([
    ['a coarse code in a still room', 'ade71xx', { adc: 134 }],
    ["a fine sensor's rounded temperature", 's1c17w18', { tempC: 21 }],
    ['a fine code in a bath, beside a reference', 's1c17w18', { adc: 2191, refTempC: 25 }],
    ['a fine code on a bench', 's1c17w18', { adc: 2191, errorPpm: 3 }],
  ])('%s, for a month', (_, part, reading) => {
    const unit = after(repeat(24 * 30, reading), { part });
    expect([unit.excluded, unit.faults]).toEqual([[], []]);
  });

  test('big steps between daily samples', () => {
    const daily = hourly([...repeat(8, 25), -40, 85, -40, 25]).map((sample, day) => ({
      ...sample,
      atMs: sample.atMs + day * 23 * 3_600_000,
    }));
    expect(new Unit().upload(daily).excluded).toEqual([]);
  });

  test('a move that holds for a week: its readings are given back to the fit', () => {
    const unit = after([...weather(24), ...weather(72, -35)]);
    expect(unit.faults).toEqual(fault('jumped'));
    unit.upload(hourly(weather(120, -35), 96));
    expect([unit.excluded, unit.faults]).toEqual([[], []]);
  });
});
