import { Statements } from './statements.js';

const use = (statements, text, times) => Array.from({ length: times }, () => statements.nameOf(text));

test('only a frequent statement gets a name, which stays its own, and names are few', () => {
  const statements = new Statements();
  expect(use(statements, 'rare', 3)).toEqual([undefined, undefined, undefined]);
  const names = Array.from({ length: 150 }, (_, i) => use(statements, `SELECT ${i}`, 20).at(-1));
  expect(new Set(names.slice(0, 100).filter(Boolean)).size).toBe(100);
  expect(names.slice(100).filter(Boolean)).toEqual([]);
  expect(statements.nameOf('SELECT 7')).toBe(names[7]);
});

test('plans are discarded once a second, and never where nothing is prepared', () => {
  jest.useFakeTimers();
  const statements = new Statements();
  expect(statements.renewal()).toBe('');
  use(statements, 'frequent', 20);
  const renewals = [0, 600, 600, 600].map((ms) => (jest.advanceTimersByTime(ms), statements.renewal()));
  jest.useRealTimers();
  expect(renewals.map((text) => text.includes('DISCARD PLANS'))).toEqual([true, false, true, false]);
});
