import { fitClock } from './public.js';

const rtc = { part: 'mcp79410' };
const errorPpm = (tempC) => 12 - 0.038 * (tempC - 27) ** 2;

/** A month of hourly temperatures and daily offsets, under a trim of -5 ppm. */
function month() {
  const tempAt = (hour) => 15 + 20 * Math.sin(hour / 50);
  let offsetMs = 0;
  return Array.from({ length: 721 }, (_, hour) => {
    if (hour > 0) offsetMs += 3.6 * (errorPpm(tempAt(hour - 0.5)) - 5);
    const at = new Date(Date.UTC(2025, 0, 1, hour)).toISOString();
    return { at, tempC: tempAt(hour), ...(hour % 24 === 0 && { offsetMs }) };
  });
}

test("a log in any order, with repeats, gives the bare crystal's curve", () => {
  const samples = [...month().reverse(), ...month().slice(0, 50)];
  const { method, curve } = fitClock({ rtc, factory: { correctionPpm: -5 }, samples });
  expect(method).toBe('device-curve');
  for (const point of curve.filter(({ tempC }) => tempC >= -5 && tempC <= 35))
    expect(Math.abs(point.errorPpm - errorPpm(point.tempC))).toBeLessThan(0.3);
});

/** Daily readings of a 19.4 ppm clock, rounded down to the second. One of 4 s or more is taken off the clock. */
function movedByWholeSeconds(seed) {
  let [offsetMs, stepMs, phaseMs] = [0, 0, seed];
  return Array.from({ length: 60 }, (_, day) => {
    phaseMs = (phaseMs * 75 + 74) % 65_537;
    const readMs = offsetMs - (phaseMs % 1000);
    const at = new Date(Date.UTC(2025, 0, 1 + day)).toISOString();
    const sample = { at, offsetMs: readMs, stepMs, stepIsExact: true };
    stepMs = readMs >= 4000 ? -1000 * Math.trunc(readMs / 1000) : 0;
    offsetMs += stepMs + 19.4 * 86.4;
    return sample;
  });
}

test.each([{ resolutionMs: 1000, truncates: true }, {}])(
  'with %j and no temperatures, exact steps leave the rate as it is',
  (declared) => {
    for (const seed of [1, 2, 3, 4]) {
      const { curve } = fitClock({ rtc: { ...rtc, ...declared }, samples: movedByWholeSeconds(seed) });
      const { errorPpm, sigmaPpm } = curve.find(({ tempC }) => tempC === 25);
      expect(Math.abs(errorPpm - 19.4)).toBeLessThan(1);
      expect(sigmaPpm).toBeLessThan(1.5);
    }
  },
);

test("an empty log gives the data sheet's curve", () => {
  expect(fitClock({ rtc, samples: [] })).toMatchObject({ method: 'fleet-curve', forecast: [] });
});

test('a bad sample is refused by its place and field', () => {
  const samples = [...month().slice(0, 2), { at: '2025-01-01 02:00', tempC: 20 }];
  expect(() => fitClock({ rtc, samples })).toThrow('samples[2].at must be an RFC 3339 time with a zone');
});
