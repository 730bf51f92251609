import { HOUR_MS } from '../units.js';
import { readThermometer } from './temperatures.js';

function accepted(tempsC) {
  const samples = tempsC.map((tempC, hour) => ({ atMs: hour * HOUR_MS, tempC }));
  let thermometer = { tempC: 25, ageMs: Infinity, jitterC: 0 };
  return samples.map(
    (_, index) => (thermometer = readThermometer(thermometer, HOUR_MS, samples, index)).tempC,
  );
}

test('a leap that is taken back is a glitch, and one that lasts is not', () => {
  expect(accepted([10, 11, -20, -20, 12, 13])).toEqual([10, 11, 11, 11, 12, 13]);
  expect(accepted([10, 11, -20, -20, -19, -20, 12])).toEqual([10, 11, -20, -20, -19, -20, 12]);
});

test('a device whose temperature leaps all the time comes to be accepted', () => {
  const cycling = Array.from({ length: 40 }, (_, hour) => (hour % 2 ? 40 : 20));
  expect(accepted(cycling).slice(20)).toEqual(cycling.slice(20));
});
