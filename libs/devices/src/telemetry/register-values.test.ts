import { readSample } from './read-sample.js';
import { fillIn } from './readings.js';

const AT = '2025-03-01T04:00:00Z';
const read = (json) => readSample({ at: AT, registers: JSON.parse(json) }, Date.parse(AT), new Set());
const many = (count) =>
  JSON.stringify(Object.fromEntries(Array.from({ length: count }, (_, i) => [`R${i}`, i])));

test.each([
  '{"OSCTRIM":148}',
  '{"CAL[8:0]":0,"RTC_PRL":4294967295}',
  '{"constructor":1,"toString":2}',
  many(8),
])('%s is a reading by itself', (json) => expect(JSON.stringify(read(json).registers)).toBe(json));

test.each([
  ['148', 'must be an object'],
  ['[148]', 'must be an object'],
  ['"OSCTRIM=148"', 'must be an object'],
  ['{}', 'must hold 1 to 8 registers, not 0'],
  [many(9), 'must hold 1 to 8 registers, not 9'],
  ['{"":1}', 'must have names of 1 to 32'],
  [`{"${'R'.repeat(33)}":1}`, 'must have names of 1 to 32'],
  ['{"A\\n":1}', 'must have names of 1 to 32 printable'],
  ['{"Ω":1}', 'must have names of 1 to 32 printable ASCII'],
  ['{"A":1,"__proto__":{"B":2}}', 'cannot have the name "__proto__"'],
  ...['-1', '1.5', '4294967296', '"148"', 'null', '{}'].map((value) => [
    `{"A":${value}}`,
    'must give "A" a whole number from 0 to 4294967295',
  ]),
])('%s is refused: it %s', (json, cause) => {
  expect(() => read(json)).toThrow(
    expect.objectContaining({ field: 'registers', message: expect.stringContaining(`registers ${cause}`) }),
  );
});

test('registers are filled in once, and are the same in any order', () => {
  const stored = fillIn({ atMs: Date.parse(AT), tempC: 20 }, read('{"A":1,"B":2}'));
  expect(stored).toMatchObject({ tempC: 20, registers: { A: 1, B: 2 } });
  expect(fillIn(stored, read('{"B":2,"A":1}'))).toBeUndefined();
  for (const other of ['{"A":1,"B":3}', '{"A":1}', '{"A":1,"C":2}', '{"A":1,"B":2,"C":3}'])
    expect(() => fillIn(stored, read(other))).toThrow('registers is already stored as {"A":1,"B":2}');
});
