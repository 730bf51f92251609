import { profileSettingsSchema } from '#devices';
import { finish } from '../device/control.js';
import { fitDevices, fitLog } from './fit.js';
import { SampleLog } from './sample-log.js';

const at = (hours) => new Date(Date.UTC(2025, 0, 1) + hours * 3_600_000).toISOString();

/** Hourly readings of a clock that gains `ppm`; `change` gives what differs in a sample. */
function hourly(hours, ppm, change?) {
  return Array.from({ length: hours + 1 }, (_, hour) => {
    const offsetMs = hour * 3.6 * ppm;
    return { at: at(hour), tempC: 25 + (hour % 3) / 10, offsetMs, ...change?.(hour, offsetMs) };
  });
}

const fit = (samples, rtc = {}, factory = {}) =>
  fitLog({ profile: { rtc: { part: 'mcp79410', ...rtc } }, factory, samples }).fits[0];

test('a fast clock gets the trim that cancels its rate', () => {
  const { status, rate, rateAfter, rtc, update, curveAfter } = fit(hourly(48, 22));
  expect(status).toBe('due');
  expect(rate.ppm).toBeCloseTo(22, 1);
  expect(rate.sPerDay).toBeCloseTo(1.9, 2);
  expect(rtc.writes).toEqual([{ register: 'OSCTRIM', address: 8, mask: 255, value: 22 }]);
  expect(update.rtc).toEqual(rtc);
  expect(rateAfter.ppm).toBeCloseTo(22 - 22.38, 1);
  expect(curveAfter.find(({ tempC }) => tempC === 25).ppm).toBeCloseTo(22 - 22.38, 1);
});

test('the trim is not bent to work off an offset, as the service would bend it', () => {
  const { rtc, update, advice } = fit(hourly(240, 0.2, (_, offsetMs) => ({ offsetMs: offsetMs + 8000 })));
  expect(update.rtc.correctionPpm).toBeLessThan(-2);
  expect(rtc.correctionPpm).toBeCloseTo(0);
  expect(advice).toContain("works off the clock's offset");
});

test('a clock within tolerance is not due, and still gets its best trim', () => {
  const { status, update, rtc } = fit(hourly(240, 0.7));
  expect([status, update, rtc.writes[0].value]).toEqual(['not-needed', null, 1]);
});

test('a rate that is too uncertain for the service is labelled so', () => {
  const { status, advice, update, rtc } = fit(hourly(1, 3, () => ({ tempC: undefined })));
  expect([status, update]).toEqual(['withheld', null]);
  expect(advice).toContain('known only to');
  expect(rtc.writes).toHaveLength(1);
});

test('the trim in force is part of the logged rate, and not of the crystal', () => {
  const { rate, curve, rtc } = fit(hourly(96, 10), {}, { correctionPpm: -22.5 });
  expect(rate.ppm).toBeCloseTo(10, 1);
  expect(curve.find(({ tempC }) => tempC === 25).errorPpm).toBeCloseTo(32.5, 1);
  expect(rtc.writes[0].value).toBe(32);
});

test.each([
  ['only one usable reading', hourly(0, 20)],
  ['no usable reading', hourly(48, 20, () => ({ offsetMs: undefined }))],
  ['has stopped', hourly(240, 20, (hour) => hour > 120 && { offsetMs: 8640 - (hour - 120) * 3_600_000 })],
])('no rate and no trim is given for a clock with "%s"', (cause, samples) => {
  expect(fit(samples)).toMatchObject({
    status: 'unknown',
    advice: expect.stringContaining(cause),
    rate: null,
    rateAfter: null,
    rtc: { part: 'mcp79410', mode: 'fixed', writes: [] },
  });
});

test('a part with no trim gets its rate, and a shift if the profile allows one', () => {
  const { status, rate, rtc, update } = fit(hourly(96, 20), {
    part: 'none',
    maxShiftMs: 9000,
    shiftStepMs: 1000,
  });
  expect([status, rtc, update.shiftMs]).toEqual([
    'no-trim',
    { part: 'none', mode: 'fixed', writes: [] },
    -7000,
  ]);
  expect(rate.ppm).toBeCloseTo(20, 1);
});

test('each disturbance is counted, and none moves the rate', () => {
  const samples = hourly(240, 20, (hour, offsetMs) => ({
    offsetMs: offsetMs + (hour === 50 ? 4000 : 0) - (hour >= 200 ? 3000 : 0) + (hour >= 100 ? 1000 : 0),
    ...(hour === 70 && { tempC: 85 }),
    ...(hour === 100 && { stepMs: 1000 }),
    ...(hour === 120 && { clockStatus: 'doubtful' }),
  }));
  const replayed = { at: at(30.01), offsetMs: samples[30].offsetMs - 36_000 };
  const { disturbances, rate } = fit([...samples, replayed]);
  expect(disturbances).toEqual([
    '1 stray clock reading was left out.',
    expect.stringMatching(/^1 reading showed the same time/),
    expect.stringMatching(/^1 reading that the meter itself distrusts/),
    expect.stringMatching(/^1 temperature looks like a sensor fault/),
    expect.stringMatching(/^1 setting of the clock is declared/),
    expect.stringMatching(/^The clock was stepped back by 3\.0 s between 2025-01-09 /),
  ]);
  expect(rate.ppm).toBeCloseTo(20, 1);
});

test('rows are merged and rejected as the service does, and each device has its fit', () => {
  const samples = [
    ...hourly(48, 20, () => ({ device: 'A' })),
    ...hourly(48, -10, () => ({ device: 'B' })).reverse(),
    { device: 'A', at: at(0), offsetMs: 0 },
    { device: 'A', at: at(0), offsetMs: 5 },
    { device: 'C', at: 'yesterday', offsetMs: 5 },
  ];
  const { fits, rejected } = fitLog({ profile: { rtc: { part: 'MCP7940N' } }, samples });
  expect(rejected.map(({ index, field }) => [index, field])).toEqual([
    [99, 'offsetMs'],
    [100, 'at'],
  ]);
  expect(fits.map(({ device, samples, rtc }) => [device, samples.count, rtc.writes[0].value])).toEqual([
    ['A', 49, 20],
    ['B', 49, 128 + 10],
  ]);
});

test.each([
  ['a season', 1],
  ['a sample a second', 1 / 3600],
])('%s gives the same trim in short steps as in one', (_, everyHours) => {
  const log = new SampleLog(Infinity);
  let offsetMs = 0;
  log.add(
    Array.from({ length: 1510 }, (_, i) => {
      const tempC = 25 - (i * everyHours) / 40 + Math.sin(i) / 5;
      offsetMs += 3.6 * everyHours * (20 - 0.034 * (tempC - 25) ** 2);
      return { at: at(i * everyHours), tempC, offsetMs };
    }),
  );
  const settings = profileSettingsSchema.parse({ rtc: { part: 'stm32-smooth' } });
  const [whole] = finish(fitDevices(settings, {}, log));
  const [stepped] = finish(fitDevices(settings, {}, log, { stepSamples: 300 }));
  expect(stepped.rtc).toEqual(whole.rtc);
  expect(stepped.rate.ppm).toBeCloseTo(whole.rate.ppm, 2);
});
