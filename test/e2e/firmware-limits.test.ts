// The firmware with its limits lowered from outside, under the sanitizers.
import { decodeUplink, encodeFrames } from '#devices';
import fc from 'fast-check';
import { writeMessage } from '../../libs/devices/src/firmware/message.js';
import { describeWithC } from '../support/c-compiler.js';
import {
  fixedTrim,
  fresh,
  freshWithKey,
  kept,
  PART,
  RECIPIENT,
  sample,
  send,
  sign,
  uplink,
  useHostBoard,
} from '../support/firmware-board.js';
import { anyPackedUpdate } from '../support/packed-updates.js';

const LIMITS = { FRAMES: 2, WRITES: 2, ENTRIES: 40, CONSTANTS: 2, NAME_BYTES: 4, NUMBERS: 5 };
const FORMATS = {
  plain: (update) => [fresh(), ...encodeFrames(PART, update).map(send)],
  signed: (update, frameBytes = 11) => [freshWithKey(), ...sign(update, frameBytes).map(send)],
};

const writes = (count) => Array(count).fill({ address: 8, mask: 0xff, value: 1 });
const table = (values) => ({ address: 8, mask: 0xffff, holdsMillihertz: false, startC: 0, stepC: 1, values });
const constant = (name, count) => ({ name, values: Array(count).fill({ mantissa: 1, exponent: 0 }) });
/** Within every limit but that of the message's length. */
const LONG = fixedTrim(4, { table: table(Array.from({ length: 40 }, (_, index) => (index % 2) * 0xffff)) });
const results = (answers) =>
  answers.map((answer) => answer.at(-1)).filter((result) => !['incomplete', 'done'].includes(result));

describeWithC('firmware with low limits', () => {
  const { run, runAll } = useHostBoard(
    Object.entries(LIMITS).map(([name, limit]) => `-DTRIMTAB_MAX_${name}=${limit}`),
  );

  describe.each(Object.entries(FORMATS))('given %s frames', (_, deliver) => {
    test.each([
      ['RTC writes', LIMITS.WRITES, (count) => ({ rtcWrites: writes(count) })],
      ['charger writes', LIMITS.WRITES, (count) => ({ chargerWrites: writes(count) })],
      ['entries', LIMITS.ENTRIES, (count) => ({ table: table(Array(count).fill(1)) })],
      ['constants', LIMITS.CONSTANTS, (count) => ({ constants: Array(count).fill(constant('a', 1)) })],
      ['letters', LIMITS.NAME_BYTES, (count) => ({ constants: [constant('a'.repeat(count), 1)] })],
      ['numbers', LIMITS.NUMBERS, (count) => ({ constants: [constant('a', count - 1), constant('b', 1)] })],
    ])('takes as many %s as its limit, and rejects one more', (_, limit, withCount) => {
      const [fitting, beyond] = [fixedTrim(1, withCount(limit)), fixedTrim(1, withCount(limit + 1))];
      expect(results(run(...deliver(fitting), 'config', ...deliver(beyond), 'config'))).toEqual([
        'applied',
        kept(fitting),
        'rejected',
        expect.objectContaining({ version: 0 }),
      ]);
    });

    test('takes a message that fills its frames', () => {
      const update = fixedTrim(2 ** 32 - 1, { table: table([...LONG.table.values.slice(0, 23), 1, 1]) });
      expect(writeMessage(update)).toHaveLength(LIMITS.FRAMES * 41);
      expect(results(run(...deliver(update)))).toEqual(['applied']);
    });

    test('rejects an update that is too long to keep, and acks its version', () => {
      const answers = run(...deliver(LONG), 'make-ack', uplink(11, { ack: 'made' }));
      const [result, , hex] = results(answers);
      expect(result).toBe('rejected');
      expect(decodeUplink(Buffer.from(hex, 'hex')).ack).toEqual({ status: 'rejected', version: 4, ageS: 0 });
    });

    test('answers any update once, whatever its size', () => {
      const cases = sample(fc.tuple(anyPackedUpdate, fc.integer({ min: 11, max: 242 })), 100);
      const outcomes = runAll(cases.map(([update, frameBytes]) => deliver(update, frameBytes))).map(results);
      expect(new Set(outcomes.map(String))).toEqual(new Set(['applied', 'rejected']));
    });
  });

  test('does not reject, and so does not ack, a long update that is forged', () => {
    const forged = sign(LONG, 11, { ...RECIPIENT, key: new Uint8Array(32) });
    expect(results(run(freshWithKey(), ...forged.map(send)))).toEqual(['damaged']);
  });

  test('does not ack a version that replaced the genuine one while a long update was being checked', () => {
    const frames = sign(LONG);
    const [otherFirst] = sign({ ...LONG, version: 36 });
    expect(results(run(freshWithKey(), ...frames.toSpliced(-1, 0, otherFirst).map(send)))).toEqual([]);
  });

  test('rejects a long signed update when it comes again in order', () => {
    const frames = sign(LONG).map(send);
    expect(results(run(freshWithKey(), ...frames.toReversed(), ...frames))).toEqual(['rejected']);
  });
});
