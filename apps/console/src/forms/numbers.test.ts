import { readNumber } from './numbers.js';

test.each([
  ['0,5', 0.5],
  ['−0,034', -0.034],
  ['0,500', 0.5],
  [' 12,25 ', 12.25],
  ['1234,567', 1234.567],
  ['1.5e3', 1500],
])('%p is read as %p', (text, number) => {
  expect(readNumber(text)).toBe(number);
});

test.each(['10,000', '-3,435', '1,000,000', '1.000,5', '1,2,3', '', ',', 'ten'])(
  '%p is not guessed at',
  (text) => {
    expect(readNumber(text)).toBeUndefined();
  },
);
