import { HARD_WORLD, summarize } from '#simulator';
import { installedLoop } from '../support/clock-log.js';

test.each([
  ['delivers every update', () => true],
  ['delivers none', () => false],
  ['delivers only the first', (meter) => meter.updatesApplied === 0],
])('behind a gateway that %s and acks none, sigma stays honest', (_, delivers) => {
  const silent = { meters: 12, link: { lostAckPct: 100 }, firmware: { sendsConfigVersion: false } };
  const loop = installedLoop(HARD_WORLD, silent);
  for (const meter of loop.meters) {
    const deliver = meter.deliver.bind(meter);
    meter.deliver = (update) => (delivers(meter) ? deliver(update) : undefined);
  }
  loop.run(60);

  const misses = loop.records.flatMap((record, i) => {
    const { curve, temperaturesSeen } = record.calibration();
    return curve
      .filter(({ tempC }) => tempC >= temperaturesSeen.minC && tempC <= temperaturesSeen.maxC)
      .map(({ tempC, errorPpm, sigmaPpm }) => ({
        ppm: Math.abs(errorPpm - loop.meters[i].errorPpmAtReading(tempC)),
        sigmaPpm,
      }));
  });
  expect(misses.filter(({ ppm, sigmaPpm }) => ppm < 2 * sigmaPpm).length / misses.length).toBeGreaterThan(
    0.88,
  );
  expect(summarize(misses.map(({ ppm }) => ppm)).mean).toBeLessThan(1.2);
});
