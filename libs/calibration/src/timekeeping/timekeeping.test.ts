import fc from 'fast-check';
import { DAY_MS } from '../units.js';
import {
  cleanIntervals,
  firstHole,
  loneExcess,
  meanRate,
  offsetLines,
  standingOfEstimate,
  temperatureCoefficient,
  trackOf,
  wasOutside,
  worstRate,
} from '../index.js';

const days = (from, to) => ({ fromMs: from * DAY_MS, toMs: to * DAY_MS });
const reading = (day, offsetS, more = {}) => ({
  atMs: day * DAY_MS,
  offsetMs: 1000 * offsetS,
  movedMs: 0,
  unknownMoves: 0,
  ownMs: 0,
  degreeMs: 0,
  measuredMs: 0,
  ...more,
});
const daily = (offsetsS, resolutionMs = 1) =>
  trackOf(
    offsetsS.map((offsetS, day) => reading(day, offsetS)),
    [],
    resolutionMs,
  );
const move = (day, byS) => ({ atMs: day * DAY_MS, byMs: 1000 * byS, own: false });
const series = (count, at) => Array.from({ length: count }, (_, i) => at(i));
const letters = ({ readings }) => readings.map(({ trust }) => trust[0]).join('');
const ALL = days(0, 1000);
const standingOfOffset = (...args) =>
  wasOutside(...args) ? 'outside' : loneExcess(...args) ? 'unknown' : 'within';

describe('readings', () => {
  test.each([
    ['a lone outlier', [0, 0, 0, 90, 0, 0, 0], 'iiioiii', 'within'],
    ['two outliers that disagree', [0, 0, 0, 90, -40, 0, 0, 0], 'iiiooiii', 'within'],
    ['equal outliers with a good reading between', [0, 0, 0, 30, 0, 30, 0, 0, 0], 'iiioioiii', 'within'],
    ['an outlier on a fast clock', [0, 8, 16, 4, 32, 40, 48], 'iiioiii', 'outside'],
    ['two days away', [0, 0, 0, 90, 90, 0, 0, 0], 'iiiiiiii', 'outside'],
    ['a last reading that is far off', [0, 0, 0, 0, 90], 'iiiiu', 'unknown'],
    ['a first reading that is far off', [90, 0, 0, 0, 0], 'uiiii', 'unknown'],
    ['one reading', [90], 'u', 'unknown'],
    ['a wild clock', [100, -4000, 900, 70], 'uuuu', 'outside'],
    ['a stopped clock', series(9, (day) => -86_400 * day), 'iiiiiiiii', 'outside'],
    ['a clock that gains a year a day', series(9, (day) => 3e7 * day), 'uuuuuuuuu', 'outside'],
    ['a cold spell that has not ended', [0, 0, 0, 0, 0, 0, -4, -9, -12], 'iiiiiiiii', 'outside'],
    ['two days before the first trim', [0, 4, 8, 8, 8, 8, 8, 8, 8], 'iiiiiiiii', 'within'],
    ['two outliers that look like a spell', [0, 0, 0, 6, 12, 0, 0, 0], 'iiiooiii', 'within'],
    ['a cold day', [0, 0, 0, -1, -2.5, -2.5, -2.5, -2.5], 'iiiiiiii', 'within'],
  ])('%s', (_, offsetsS, trust, standing) => {
    expect(letters(daily(offsetsS))).toBe(trust);
    expect(standingOfOffset(daily(offsetsS), ALL, 10_000)).toBe(standing);
  });

  test('a burst of equal outliers within the hour does not vouch for itself', () => {
    const track = trackOf(
      series(432, (i) => reading(i / 144, i >= 200 && i < 204 ? 120 : 0)),
      [],
      1,
    );
    expect(letters(track)).toBe(`${'i'.repeat(200)}oooo${'i'.repeat(228)}`);
  });

  test('one reading far off is believed if the shift that followed accounts for the next', () => {
    const readings = [0, 0, 0, 12, 0, 0].map((offsetS, day) =>
      reading(day, offsetS, { movedMs: day > 3 ? -12_000 : 0 }),
    );
    expect(standingOfOffset(trackOf(readings, [], 1), ALL, 10_000)).toBe('outside');
  });

  test('noise and scattered outliers never condemn a good clock', () => {
    const noise = fc.array(fc.integer({ min: -100, max: 100 }), { minLength: 31, maxLength: 31 });
    const outliers = fc.array(fc.tuple(fc.nat(10), fc.integer({ min: -300, max: 300 })), { maxLength: 4 });
    const check = (noiseMs, misses) => {
      const offsetsS = noiseMs.map((ms, day) => 0.1 * day + ms / 1000);
      for (const [place, missS] of misses) offsetsS[3 * place] += missS;
      const track = daily(offsetsS);
      expect(standingOfOffset(track, ALL, 10_000)).not.toBe('outside');
      expect(standingOfEstimate(worstRate(cleanIntervals(track, ALL), 7, track.noiseMs), 0.5)).toBe('within');
    };
    fc.assert(fc.property(noise, outliers, check), { seed: 30, numRuns: 300 });
  });
});

describe('rates', () => {
  test('a bad week shows though the mean is zero', () => {
    const track = daily(series(29, (day) => (day < 14 ? day : 28 - day)));
    const intervals = cleanIntervals(track, ALL);
    expect(meanRate(intervals, 0).value).toBe(0);
    expect(Math.abs(worstRate(intervals, 7, 0).value)).toBeCloseTo(1, 9);
  });

  test('a step is no part of the rate', () => {
    const track = daily(series(15, (day) => 0.2 * day + (day > 6 ? 143 : 0)));
    expect(track.intervals.map(({ stepMs }) => Math.round(stepMs)).filter(Boolean)).toEqual([143_000]);
    expect(worstRate(cleanIntervals(track, ALL), 7, 0).value).toBeCloseTo(0.2, 9);
  });

  test('a cold spell is rate, and no run of steps', () => {
    const track = daily([4, 4, 4, 4, 4, 1, -3, -5, -5, -5, -5, -5, -5]);
    expect(track.intervals.filter(({ stepMs }) => stepMs !== 0)).toEqual([]);
    expect(worstRate(cleanIntervals(track, ALL), 7, 0).value).toBeCloseTo(-9 / 7, 9);
  });

  test('a late reading beside a step does not make a spell of it', () => {
    const track = daily([0, 0, 0, 0, 3, 143, 143, 143, 143]);
    expect(worstRate(cleanIntervals(track, ALL), 7, 0).value).toBe(0);
  });

  test('a day of whole seconds cannot tell the rate, and a week can', () => {
    const standing = (track) =>
      standingOfEstimate(worstRate(cleanIntervals(track, ALL), 7, track.noiseMs), 0.5);
    expect(standing(daily([0, 0], 1000))).toBe('unknown');
    expect(standing(daily([0, 0, 0, 0, 1, 1, 1, 1], 1000))).toBe('within');
  });

  test('the slope against temperature needs temperatures that vary', () => {
    const legsAt = (tempsC) => {
      const sums = { offsetS: 0, degreeMs: 0 };
      const readings = tempsC.map((tempC, day) => {
        sums.offsetS += 0.05 * (tempC - 20);
        sums.degreeMs += tempC * DAY_MS;
        return reading(day, sums.offsetS, { degreeMs: sums.degreeMs, measuredMs: day * DAY_MS });
      });
      return cleanIntervals(trackOf(readings, [], 1), ALL);
    };
    expect(temperatureCoefficient(legsAt(series(20, (day) => 10 + day))).value).toBeCloseTo(0.05, 9);
    expect(temperatureCoefficient(legsAt(series(20, () => 22)))).toBeUndefined();
  });
});

describe('cover', () => {
  const on = (readDays, offsetS = 0) =>
    trackOf(
      readDays.map((day) => reading(day, offsetS)),
      [],
      1,
    );

  test.each([
    ['weekly readings', [0, 7, 14, 21, 28], days(0, 30), undefined],
    ['a long gap', [0, 1, 2, 20, 21, 28], days(0, 30), days(2, 20)],
    ['a late start', [10, 17, 24, 30], days(0, 30), days(0, 10)],
    ['readings on both sides of a short period', [0, 5, 10], days(4, 6), undefined],
    ['half a short period', [0, 1, 2], days(0, 4), days(2, 4)],
    ['nothing', [], days(0, 4), days(0, 4)],
  ])('%s', (_, readDays, period, hole) => {
    expect(firstHole(on(readDays), period, 10_000, 0)).toEqual(hole);
  });

  test('an open end is a hole if the clock could have left its limit there', () => {
    expect(
      [0.4, -0.4].map((sPerDay) => firstHole(on([0, 8, 16, 24], 9), days(0, 30), 10_000, sPerDay)),
    ).toEqual([days(24, 30), undefined]);
  });

  test.each([
    ['a small step', [move(26, 3)], undefined],
    ['a step past the limit', [move(26, 60)], days(24, 30)],
    ['a step there and back', [move(25, 60), move(26, -60)], days(24, 30)],
    ['a step from past the limit', [move(1, -60)], days(0, 2)],
    ['a step after the period', [move(31, 60)], undefined],
  ])('an open end with %s', (_, moves, hole) => {
    expect(firstHole({ ...on([2, 8, 16, 24]), moves }, days(0, 30), 10_000, 0)).toEqual(hole);
  });

  test('an open end with a reset is a hole', () => {
    const track = { ...on([0, 8, 16, 24]), resetsAtMs: [26 * DAY_MS] };
    expect(firstHole(track, days(0, 30), 10_000, 0)).toEqual(days(24, 30));
  });
});

test('offset lines break at a shift, and the untrimmed ones do not', () => {
  const shifted = { movedMs: -4000, ownMs: -4000 };
  const readings = [reading(0, 0), reading(2, 2), reading(4, 0, shifted), reading(6, 2, shifted)];
  const track = trackOf(readings, [{ atMs: 3 * DAY_MS, byMs: -4000, own: true }], 1);
  const ends = (untrimmed) =>
    offsetLines(track, days(1, 4), untrimmed).map((line) =>
      [line.fromOffsetMs, line.toOffsetMs].map((ms) => Math.round(ms) + 0),
    );
  expect(ends(false)).toEqual([
    [1000, 2000],
    [2000, 3000],
    [-1000, 0],
  ]);
  expect(ends(true)).toEqual([
    [1000, 2000],
    [2000, 4000],
  ]);
});
