import { DAY_MS } from '#calibration';
import { recordFor, START_MS, steadyLog, typesOf } from '../../../../test/support/clock-log.js';
import { fixedSection, sectionCorrection } from '#devices';

const ERROR_PPM = 20;
const dayMs = (day) => START_MS + day * DAY_MS;
const at25 = (record) => record.calibration().curve.find(({ tempC }) => tempC === 25);

/** A steady clock whose updates, each `[day pulled, ppm, day it took effect]`, are never answered. */
function unanswered(days, ...updates) {
  const record = recordFor({ rtc: { mode: 'fixed' } });
  let samples = steadyLog({ days, errorPpm: ERROR_PPM });
  let trimPpm = 0;
  for (const [pulledDay, wantedPpm, appliedDay] of updates) {
    const rtc = fixedSection(record.device.rtc, wantedPpm);
    const version = record.events.length + 1;
    const doubt = { applied: false, earliestMs: dayMs(pulledDay), latestMs: Infinity, mismatched: false };
    record.events.push({ version, rtc, shiftMs: 0, ...doubt });
    if (appliedDay === undefined) continue;
    const changePpm = sectionCorrection(rtc)(25) - trimPpm;
    trimPpm += changePpm;
    const gainMs = (atMs) => Math.max(0, atMs - dayMs(appliedDay)) * 1e-6 * changePpm;
    samples = samples.map((sample) =>
      'offsetMs' in sample ? { ...sample, offsetMs: sample.offsetMs + gainMs(sample.atMs) } : sample,
    );
  }
  return { record, samples, trimPpm };
}

// The longer run outlasts the window, so the doubt is carried through marginalisation.
describe.each([15, 100])('after %i days, an update that was pulled and never answered', (days) => {
  test.each([
    ['never took effect', undefined],
    ['took effect at once', 4],
    ['took effect days later', 9.3],
  ])('and %s bends no curve, and the rate shown is the true one', (_, appliedDay) => {
    const { record, samples, trimPpm } = unanswered(days, [4, -ERROR_PPM, appliedDay]);
    const { summary, findings, action } = record.receive(samples).absorb().assess();

    expect(Math.abs(at25(record).errorPpm - ERROR_PPM)).toBeLessThan(0.2);
    expect(at25(record).sigmaPpm).toBeLessThan(1);
    expect(summary.rateSPerDay).toBeCloseTo((ERROR_PPM + trimPpm) * 0.0864, 1);
    expect(typesOf(findings).includes('clock-drift')).toBe(appliedDay === undefined);
    // The day on which the update took effect is known, but not the hour.
    expect(Math.abs(summary.untrimmedOffsetMs - days * 86.4 * ERROR_PPM)).toBeLessThan(86.4 * ERROR_PPM);
    // Only an answer ends the doubt, so it is offered again.
    expect(action).toBe('send');
  });
});

test('an update in doubt gives the same curve in any batching', () => {
  const [atOnce, daily] = [0, 1].map(() => unanswered(70, [4, -3, 20]));
  for (let hour = 0; hour < daily.samples.length; hour += 24)
    daily.record.receive(daily.samples.slice(hour, hour + 24)).absorb();
  expect(at25(daily.record).errorPpm).toBeCloseTo(
    at25(atOnce.record.receive(atOnce.samples).absorb()).errorPpm,
    2,
  );
});

test.each([
  ['only the older', 4, undefined],
  ['both', 4, 12],
  ['neither', undefined, undefined],
])(
  'when %s of two updates in doubt took effect, the truth lies within two sigmas',
  (_, firstDay, secondDay) => {
    const { record, samples } = unanswered(100, [4, -ERROR_PPM, firstDay], [12, -ERROR_PPM - 4, secondDay]);
    const { errorPpm, sigmaPpm } = at25(record.receive(samples).absorb());
    expect(Math.abs(errorPpm - ERROR_PPM)).toBeLessThan(2 * sigmaPpm);
    expect(sigmaPpm).toBeLessThan(2);
  },
);
