import fc from 'fast-check';
import { syncCandidates } from './sync-choice.js';
import { packScores, scoreOf } from './sync-scores.js';
import { syncKey } from './sync.js';

const UNDECLARED = syncCandidates({}).map(syncKey);
const stored = (value) => JSON.parse(JSON.stringify(value));

test('every candidate gets its own score back from storage, and a refuted one gets none', () => {
  const keys = [...UNDECLARED, 'set 2.5', 'daily 03:30 down'];
  const scores = keys.map((_, i) => [-i - 1, -i / 2 - 1, i]);
  const choices = fc.array(fc.option(fc.nat(keys.length - 1)), {
    minLength: keys.length,
    maxLength: keys.length,
  });
  fc.assert(
    fc.property(choices, (chosen) => {
      const byKey = new Map(keys.flatMap((key, i) => (chosen[i] === null ? [] : [[key, scores[chosen[i]]]])));
      const packed = stored(packScores(byKey, false));
      expect(keys.map((key) => scoreOf(packed, key))).toEqual(keys.map((key) => byKey.get(key)));
    }),
    { seed: 1, numRuns: 50 },
  );
});

test('the undeclared candidates store a score that they share once', () => {
  const score = [-1.4, 0, 3.1];
  const packed = packScores(new Map(UNDECLARED.map((key) => [key, score])), false);
  expect([packed.common.scores, packed.rules]).toEqual([[score], {}]);
});

test('stored scores keep their meaning, by place or by name', () => {
  const [first, second] = [
    [-1, -2, 3],
    [-4, -5, 6],
  ];
  const places = `0${'/'.repeat(9)}1${'/'.repeat(8)}0${'/'.repeat(57)}1`;
  const found = (scores) =>
    UNDECLARED.flatMap((key) => (scoreOf(scores, key) ? [[key, scoreOf(scores, key)]] : []));
  const expected = [
    ['never', first],
    ['set 2', second],
    ['daily 00:00', first],
    ['daily 23:00 down', second],
  ];
  expect(found({ common: { places, scores: [first, second] }, rules: {} })).toEqual(expected);
  expect(found({ rules: Object.fromEntries(expected) })).toEqual(expected);
});
