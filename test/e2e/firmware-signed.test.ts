// The firmware's signed frames against the service's TypeScript. The board aborts if a frame that is not taken
// changes anything but the inbox.
import { encodeFrames } from '#devices';
import fc from 'fast-check';
import { describeWithC } from '../support/c-compiler.js';
import {
  fixedTrim,
  fresh,
  freshWithKey,
  hmac,
  kept,
  PART,
  RECIPIENT,
  sample,
  send,
  sign,
  useHostBoard,
} from '../support/firmware-board.js';
import { anyPackedUpdate, damage } from '../support/packed-updates.js';

const TRIM = ['rtc', 8, 0xff, 0x94];
const frameBytes = fc.oneof(fc.constant(11), fc.integer({ min: 11, max: 242 }));
const shuffled = (items) => fc.shuffledSubarray(items, { minLength: items.length });
const inOneFrame = (update, recipient?) => send(sign(update, 51, recipient)[0]);
const results = (answers) => answers.flat().filter((answer) => !['incomplete', 'done'].includes(answer));

/** One frame with a right tag over any bytes. */
function sealed(versionBits, body) {
  const tag = hmac(RECIPIENT.key, Buffer.from([...Buffer.from(`${RECIPIENT.deviceId}\0${PART}\0`), ...body]));
  return send([0xa0 | versionBits, 0, ...body, ...tag.subarray(0, 8)]);
}

describeWithC('signed frames in the firmware', () => {
  const { run, runAll, expectStory } = useHostBoard();

  test('carry any update, in frames of mixed sizes and in any order', () => {
    const deliveries = fc.tuple(anyPackedUpdate, frameBytes, frameBytes).chain(([update, one, other]) => {
      const frames = [...sign(update, one), ...sign(update, other).slice(1)];
      return fc.tuple(fc.constant(update), shuffled(frames));
    });
    const cases = sample(deliveries, 100);
    runAll(cases.map(([, frames]) => [freshWithKey(), ...frames.map(send), 'config'])).forEach(
      (answers, index) => {
        const [update] = cases[index];
        expect(answers.at(-1)).toEqual([kept(update)]);
        expect(answers.flat().filter((call) => call[0] === 'shift')).toEqual(
          update.shiftMs ? [['shift', update.shiftMs]] : [],
        );
      },
    );
  });

  test('do nothing if one is damaged, and then the update arrives within two deliveries', () => {
    const cases = sample(fc.tuple(anyPackedUpdate, frameBytes, fc.nat(), fc.noBias(damage)), 150);
    const scripts = cases.flatMap(([update, size, at, spoil]) => {
      const frames = sign(update, size);
      const spoilt = frames.map((frame, index) => (index === at % frames.length ? spoil(frame) : frame));
      // Whole blocks beyond a frame's end are overwritten by the next frame, so the damaged one goes last.
      spoilt.push(...spoilt.splice(at % frames.length, 1));
      return [
        [freshWithKey(), ...spoilt.map(send)],
        [...[...frames, ...frames].map(send), 'config'],
      ];
    });
    const answers = runAll(scripts);
    cases.forEach(([update], index) => {
      expect(results(answers[2 * index]).filter((result) => result !== 'damaged')).toEqual([]);
      expect(answers[2 * index + 1].at(-1)).toEqual([kept(update)]);
    });
  });

  test('of random bytes get no ack, and block no update that follows', () => {
    const noise = fc
      .tuple(
        fc.constantFrom(0x84, 0xa4, 0xa4, 0x85),
        fc.oneof(fc.nat(3), fc.nat(255)),
        fc.oneof(fc.constantFrom(9, 18, 234), fc.nat(250)),
        fc.nat(255),
      )
      .map(([head, index, length, byte]) => send([head, index, ...Array(length).fill(byte)]));
    const genuine = sign(fixedTrim(4, { shiftMs: 70 })).map(send);
    const scripts = sample(fc.array(noise, { minLength: 1, maxLength: 12 }), 300).flatMap((frames) => [
      [freshWithKey(), ...frames],
      [...genuine, ...genuine],
    ]);
    runAll(scripts).forEach((answers, index) => {
      const effects = results(answers).filter((result) => result !== 'damaged');
      if (index % 2)
        expect(effects.filter((result) => result !== 'repeated')).toEqual([TRIM, ['shift', 70], 'applied']);
      else expect(effects).toEqual([]);
    });
  });

  test('are not held up by a stale mark of the last block, early or late', () => {
    const genuine = sign(fixedTrim(4, { shiftMs: 70, minRewriteS: 960 })).map(send);
    expect(genuine).toHaveLength(3);
    for (const [index, order] of [
      [1, [1, 0, 2]],
      [200, [0, 1, 2]],
    ]) {
      const answers = run(freshWithKey(), send([0xa4, index, 1]), ...order.map((at) => genuine[at]));
      expect(results(answers)).toEqual([TRIM, ['shift', 70], 'applied']);
    }
  });

  test('start afresh with other version bits and after a failed tag, but not after a malformed frame', () => {
    const [first, last] = sign(fixedTrim(4));
    const between = (frame) => results(run(freshWithKey(), send(first), send(frame), send(last)));
    expect(between(sign(fixedTrim(5))[0])).toEqual([]);
    expect(between(last.with(-1, last.at(-1) ^ 1))).toEqual(['damaged']);
    for (const malformed of [
      [0x85, 0],
      [0x85, 0, 1],
      [0xa5, 255, ...Array(10).fill(1)],
      [0xa5, ...Array(242).fill(1)],
    ])
      expect(between(malformed)).toEqual(['damaged', TRIM, 'applied']);
  });

  test('never join the blocks of two versions', () => {
    const [older, newer] = [sign(fixedTrim(4)), sign(fixedTrim(5))];
    expect(results(run(freshWithKey(), ...[older[1], ...newer].map(send)))).toEqual([TRIM, 'applied']);
  });

  test('apply a version at most once, and only on the device that they were made for', () => {
    const shifting = (version, shiftMs = 70) => fixedTrim(version, { shiftMs });
    expectStory([
      [freshWithKey(RECIPIENT, 5000), ['done']],
      [inOneFrame(shifting(34), { ...RECIPIENT, deviceId: 'Zähler-8' }), ['damaged']],
      [inOneFrame(shifting(34), { ...RECIPIENT, part: 'm41t83' }), ['damaged']],
      [inOneFrame(shifting(34), { ...RECIPIENT, key: new Uint8Array(32) }), ['damaged']],
      [send(encodeFrames(PART, shifting(34))[0]), ['damaged']],
      [inOneFrame(shifting(34)), [TRIM, ['shift', 70], 'applied']],
      ['restart', [TRIM, 'done']],
      [inOneFrame(shifting(34)), ['repeated']],
      [inOneFrame(shifting(34), { ...RECIPIENT, key: new Uint8Array(32) }), ['damaged']],
      [inOneFrame(shifting(2)), ['outdated']],
      [inOneFrame(shifting(35, 5001)), ['rejected']],
      ['flash-works 0', ['done']],
      [inOneFrame(shifting(36)), ['failed']],
      [fresh(), ['done']],
      [inOneFrame(shifting(36)), ['damaged']],
    ]);
  });

  test('need every bit of the tag, and an HMAC that could be computed', () => {
    const [frame] = sign(fixedTrim(4), 51);
    const flipped = Array.from({ length: 64 }, (_, bit) =>
      frame.map((byte, index) => (index === frame.length - 1 - (bit >> 3) ? byte ^ (1 << (bit % 8)) : byte)),
    );
    const answers = run(
      freshWithKey(),
      ...flipped.map(send),
      'hmac-works 0',
      send(frame.slice().fill(0, -8)),
    );
    expect(results(answers)).toEqual(Array(65).fill('damaged'));
  });

  test('with a right tag must still name their version, and hold a sound message', () => {
    expectStory([
      [freshWithKey(), ['done']],
      [sealed(5, [4, 0]), ['damaged']],
      [sealed(0, [0, 0]), ['damaged']],
      [sealed(0, []), ['damaged']],
      [sealed(4, [4]), ['rejected']],
      [sealed(4, [4, 0, 0]), ['rejected']],
      [sealed(4, [4, 0]), ['applied']],
    ]);
  });
});
