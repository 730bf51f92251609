import { curveOf } from './curve.js';
import { withSensorBias } from './sensor-bias.js';
import { sheetPrior, TUNING_FORK } from './model.js';

test.each([-40, 25, 85])('the curve at %d C is the same at what the biased sensor reads there', (tempC) => {
  const belief = { ...sheetPrior(TUNING_FORK), mean: [4, 1.5, -21, 0.6, 1, 0.3] };
  const [before, after] = [belief, withSensorBias(belief, 9)].map((terms) => curveOf(terms, 100));
  expect(after.errorPpm(tempC + 9)).toBeCloseTo(before.errorPpm(tempC), 9);
  expect(after.sigmaPpm(tempC + 9)).toBeCloseTo(before.sigmaPpm(tempC), 9);
});
