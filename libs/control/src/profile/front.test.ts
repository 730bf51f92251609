import { DAY_MS } from '#calibration';
import { policySchema } from '#devices';
import fc from 'fast-check';
import { frontWith, leapingIds, timeOfFront } from './front.js';

const policy = policySchema.parse({});
const run = (deviceId, fromDay, toDay) => ({ deviceId, fromMs: fromDay * DAY_MS, toMs: toDay * DAY_MS });
const frontOf = (runs) =>
  runs.reduce((front, each) => frontWith(front, new Set([each.deviceId]), [each]), []);

test('a lone leap is named and leaves the time alone, whenever it arrives and however large the fleet', () => {
  const lastDays = fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 2, maxLength: 40 });
  const property = fc.property(
    lastDays,
    fc.integer({ min: 15, max: 800 }),
    fc.nat(),
    (days, leadDays, place) => {
      const [fleet, newestDay] = [days.map((toDay, i) => run(i + 1, 0, toDay)), Math.max(...days)];
      const leap = run(99, newestDay + leadDays, newestDay + leadDays + 3);
      const front = frontOf(fleet.toSpliced(place % (fleet.length + 1), 0, leap));
      expect([timeOfFront(front, policy), leapingIds(front, policy)]).toEqual([newestDay * DAY_MS, [99]]);
    },
  );
  fc.assert(property, { seed: 14 });
});

test.each([
  ['one device that has gone on alone', [run(1, 0, 4), run(2, 0, 4), run(3, 0, 300)], 300],
  ['a gap within the time-out', [run(1, 0, 4), run(2, 0, 4), run(3, 18, 18)], 18],
  ['a gap of two months beyond the only other device', [run(1, 0, 4), run(2, 64, 64)], 64],
  ['a gap of a year beyond the only other device', [run(1, 0, 4), run(2, 369, 369)], 4],
  ['two devices that have leapt together', [run(1, 0, 4), run(2, 369, 369), run(3, 370, 370)], 370],
  ['a device with no other', [run(1, 369, 369)], 369],
])('the time with %s', (_, runs, day) => {
  expect(timeOfFront(frontOf(runs), policy)).toBe(day * DAY_MS);
});
