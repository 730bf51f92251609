import fc from 'fast-check';
import {
  addOuter,
  diagonal,
  fromLowerTriangle,
  invert,
  lowerTriangle,
  median,
  multiply,
  median,
} from './matrix.js';

const SIZE = 5;
const covariances = fc
  .array(fc.array(fc.integer({ min: -20, max: 20 }), { minLength: SIZE, maxLength: SIZE }))
  .map((vectors) => {
    const matrix = diagonal(Array(SIZE).fill(0.5));
    for (const vector of vectors) addOuter(matrix, vector, 1);
    return matrix;
  });

test('a covariance times its inverse is the identity', () => {
  const identity = diagonal(Array(SIZE).fill(1)).map((value) => expect.closeTo(value, 8));
  fc.assert(
    fc.property(covariances, (matrix) => void expect(multiply(matrix, invert(matrix))).toEqual(identity)),
    { seed: 1, numRuns: 30 },
  );
});

test('a symmetric matrix is stored as its lower triangle', () => {
  expect(lowerTriangle([1, 2, 4, 2, 3, 5, 4, 5, 6])).toEqual([1, 2, 3, 4, 5, 6]);
  expect(fromLowerTriangle([1, 2, 3, 4, 5, 6], 3)).toEqual([1, 2, 4, 2, 3, 5, 4, 5, 6]);
});

test('the median of an even count lies between the middle two', () => {
  expect([median([9, 1, 20]), median([10, 1, 2, 100])]).toEqual([9, 6]);
});

test.each([1, 2, 7, 40, 41, 100])('finds the median of %i numbers in any order', (count) => {
  const values = Array.from({ length: count }, (_, i) => ((i * 13) % count) - 5);
  expect(median(values)).toBe((count - 1) / 2 - 5);
});
