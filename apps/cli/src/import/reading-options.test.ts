import { withFlags } from './reading-options.js';

test.each([
  ['give map=offsetMs:drift%20(s). If', "give --map 'offsetMs:drift (s)'. If"],
  ['give map=offsetMs:A%27s%20%CE%94', String.raw`give --map 'offsetMs:A'\''s Δ'`],
  [
    'dateOrder is needed. Give dateOrder=dmy or zone=+01:00, or map=device:',
    '--date-order is needed. Give --date-order dmy or --zone +01:00, or --map device:',
  ],
  ['must be a number, not "zone=1"', 'must be a number, not "zone=1"'],
])('%s', (message, forTerminal) => {
  expect(withFlags(message)).toBe(forTerminal);
});
