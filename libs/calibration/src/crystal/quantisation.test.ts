import { innovationOf } from './quantisation.js';

/** The chance, mean and variance of a standard normal variable between two bounds, by brute force. */
function truncated(low, high) {
  const points = Array.from({ length: 4000 }, (_, i) => low + ((i + 0.5) * (high - low)) / 4000);
  const moment = (power) =>
    points.reduce((sum, z) => sum + z ** power * Math.exp((-z * z) / 2), 0) *
    ((high - low) / 4000 / Math.sqrt(2 * Math.PI));
  const mean = moment(1) / moment(0);
  return { chance: moment(0), mean, variance: moment(2) / moment(0) - mean * mean };
}

test.each([
  [0, 2],
  [0.7, 1.5],
  [-3, 4],
  [2, 8],
  [7, 3],
])(
  'a reading %d sigmas away with a resolution of %d moves the filter as its interval would',
  (distance, resolution) => {
    const expected = truncated(distance - resolution / 2, distance + resolution / 2);
    const { residual, variance, cost } = innovationOf(distance, 1, resolution);
    expect(residual / variance).toBeCloseTo(expected.mean, 4);
    expect(1 - 1 / variance).toBeCloseTo(expected.variance, 4);
    expect(cost).toBeCloseTo(-Math.log(expected.chance / resolution), 4);
  },
);

test('a fine resolution is plain noise', () => {
  expect(innovationOf(3, 100, 6)).toMatchObject({ residual: 3, variance: 103 });
});
