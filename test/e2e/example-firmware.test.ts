// The firmware library against the TypeScript that the service reasons with, bit for bit.
import { evaluatePiecewise, InputError, regulate } from '#calibration';
import {
  decodeFrames,
  encodeFrames,
  fixedSection,
  packUpdate,
  RTC_PARTS,
  rtcSettingsSchema,
  tableEntry,
  tableSection,
} from '#devices';
import fc from 'fast-check';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { frameMessage } from '../../libs/devices/src/firmware/frames.js';
import { writeMessage } from '../../libs/devices/src/firmware/message.js';
import { compileC, describeWithC, FIRMWARE_FOLDER, runC, useBuildFolder } from '../support/c-compiler.js';
import {
  BOARD_FOLDER,
  fixedTrim,
  fresh,
  kept,
  PART,
  sample,
  send,
  useHostBoard,
  withBytes,
} from '../support/firmware-board.js';
import { anyPackedUpdate, damage } from '../support/packed-updates.js';

const settingsOf = (part, more = {}) => rtcSettingsSchema.parse({ part, ...more });
const parabola = (tempC) => 0.037 * (tempC - 24) ** 2 - 17;

const sendAll = (part, update) => encodeFrames(part, packUpdate(update)).map(send);

test('the firmware uses no heap and no floating point', () => {
  for (const name of readdirSync(FIRMWARE_FOLDER).filter((name) => /\.[ch]$/.test(name))) {
    const code = readFileSync(join(FIRMWARE_FOLDER, name), 'utf8').replace(/\/\*.*?\*\//gs, '');
    expect([name, code.match(/\b(float|double|\d+\.\d*|stdlib|\w*alloc\w*)\b/g)]).toEqual([name, null]);
  }
});

describeWithC('the firmware', () => {
  const { run, runAll, expectStory } = useHostBoard();

  test('decodes any update, from frames in any order', () => {
    const updates = sample(anyPackedUpdate, 200);
    const scripts = updates.map((update) => [
      fresh(),
      ...encodeFrames(PART, update).toReversed().map(send),
      'config',
    ]);
    runAll(scripts).forEach((answers, index) => {
      const { shiftMs } = updates[index];
      expect(answers.at(-1)).toEqual([kept(updates[index])]);
      expect(answers.at(-2).filter(([call]) => call === 'shift')).toEqual(
        shiftMs ? [['shift', shiftMs]] : [],
      );
    });
  });

  // The board aborts if such a frame changes a single byte of the firmware's state.
  test('refuses a cut or damaged frame, and takes the whole one afterwards', () => {
    const scripts = sample(fc.tuple(anyPackedUpdate, damage), 200).map(([update, spoil]) => [
      fresh(),
      ...encodeFrames(PART, update).flatMap((frame) => [send(spoil(frame)), send(frame)]),
    ]);
    for (const answers of runAll(scripts)) {
      expect(new Set(answers.filter((_, index) => index % 2).flat())).toEqual(new Set(['damaged']));
      expect(answers.at(-1).at(-1)).toBe('applied');
    }
  });

  test('agrees on which malformed messages to reject when their checksums are right', () => {
    const cases = sample(fc.tuple(anyPackedUpdate, fc.noBias(damage)), 1000)
      .map(([update, spoil]) => spoil(writeMessage(update)))
      .filter((message) => message.length > 0)
      .map((message) => frameMessage(PART, 7, message));
    const outcomes = runAll(cases.map((frames) => [fresh(), ...frames.map(send), 'config'])).map(
      (answers, index) => {
        let expected;
        try {
          expected = kept(decodeFrames(PART, cases[index]));
        } catch (error) {
          if (!(error instanceof InputError)) throw error;
        }
        if (expected) expect(answers.at(-1)).toEqual([expected]);
        else expect(answers.slice(-2)).toMatchObject([['rejected'], [{ version: 0 }]]);
        return answers.at(-2).at(-1);
      },
    );
    expect(new Set(outcomes)).toEqual(new Set(['applied', 'rejected']));
  });

  test('applies a version at most once, even across a restart', () => {
    const update = (version, shiftMs) =>
      sendAll(PART, { version, shiftMs, rtc: fixedSection(settingsOf(PART), 20) })[0];
    const trim = ['rtc', 0x08, 0xff, 0x94];
    const story = [
      [fresh(PART, 5000), ['done']],
      [update(2, -412), [trim, ['shift', -412], 'applied']],
      [update(2, -412), ['repeated']],
      ['restart', [trim, 'done']],
      [update(2, -412), ['repeated']],
      [update(1, 900), ['outdated']],
      [update(3, -5001), ['rejected']],
      ['flash-works 0', ['done']],
      [update(4, 70), ['failed']],
      ['flash-works 1', ['done']],
      [update(4, 70), [trim, ['shift', 70], 'applied']],
      [sendAll('m41t83', { version: 5, rtc: fixedSection(settingsOf('m41t83'), 20) })[0], ['damaged']],
    ];
    expectStory(story);
  });

  test('applies the rest of an update that leaves the trim, and never writes to the clock chip', () => {
    const rtc = { part: PART, mode: 'fixed', writes: [] };
    const sensor = { part: 'ntc', constants: { bits: 12 } };
    const charger = {
      part: 'bq25188',
      writes: [{ register: 'TS_CONTROL', address: 11, mask: 240, value: 208 }],
    };
    const update = (version, rest) => sendAll(PART, { version, rtc, ...rest })[0];
    const charge = ['charger', 11, 240, 208];
    const story = [
      [fresh(), ['done']],
      [update(1, {}), ['applied']],
      [update(2, { shiftMs: -412 }), [['shift', -412], 'applied']],
      [update(3, { sensor, charger }), [charge, 'applied']],
      ['tick 1000 -2000', ['done']],
      ['restart', [charge, 'done']],
      ['config', [kept(packUpdate({ version: 3, rtc, sensor, charger }))]],
    ];
    expectStory(story);
  });

  test('keeps the table that it has through an update that leaves the trim, and through a restart', () => {
    const rtc = tableSection(settingsOf(PART), parabola);
    const leave = sendAll(PART, { version: 2, shiftMs: 70, rtc: { part: PART, mode: 'fixed', writes: [] } });
    const written = (tempC) => [['rtc', 0x08, 0xff, tableEntry(rtc.table, tempC)], 'done'];
    const answers = run(
      fresh(),
      ...sendAll(PART, { version: 1, rtc }),
      'tick 0 2500',
      ...leave,
      'tick 9 2500',
      'tick 10 -2000',
      'restart',
      'tick 0 6000',
    );
    expect(answers.slice(-5)).toEqual([
      [['shift', 70], 'applied'],
      ['done'],
      written(-20),
      ['done'],
      written(60),
    ]);
  });

  test('keeps regulating an S1C17W18 through an update that leaves the trim', () => {
    const part = 's1c17w18';
    const trim = sendAll(part, { version: 1, rtc: fixedSection(settingsOf(part), -20) });
    const leave = sendAll(part, { version: 2, rtc: { part, mode: 'fixed', writes: [] } });
    const answers = run(fresh(part), ...trim, 'tick 0 2500', ...leave, 'tick 899 2500', 'tick 900 2500');
    expect(answers.map((calls) => calls.length - 1)).toEqual([0, 0, 0, 0, 0, 1]);
  });

  test('drives a custom chip of 16 bits from its table', () => {
    const trim = {
      register: 'CAL',
      address: 0x114,
      bits: 16,
      encoding: 'twos-complement',
      ppmPerStep: 0.005,
    };
    const frames = sendAll('custom', {
      version: 1,
      rtc: tableSection(settingsOf('custom', { trim }), parabola),
    });
    expect(run(fresh('custom'), ...frames, 'tick 0 2400', 'tick 1 -1600').slice(-2)).toEqual([
      [['rtc', 0x14, 0xffff, 65_536 - 3400], 'done'],
      [['rtc', 0x14, 0xffff, 8440], 'done'],
    ]);
  });

  test('never joins the frames of two versions', () => {
    const [older, newer] = [1, 2].map((version) => ({
      version,
      rtc: tableSection(settingsOf(PART), (tempC) => parabola(tempC) + 9 * version),
    }));
    const [oldFrames, newFrames] = [sendAll(PART, older), sendAll(PART, newer)];
    const answers = run(
      fresh(),
      ...oldFrames.slice(1),
      newFrames[0],
      oldFrames[0],
      ...newFrames.slice(1),
      'config',
    );
    expect(answers.flat().filter((answer) => answer !== 'incomplete')).toEqual([
      'done',
      'outdated',
      'applied',
      kept(packUpdate(newer)),
    ]);
  });

  const registerParts = RTC_PARTS.map(({ name }) => name).filter((name) => name !== 's1c17w18');
  test.each(registerParts)('looks up the table of %s at every quarter degree', (part) => {
    const rtc = tableSection(settingsOf(part), parabola);
    const frames = sendAll(part, { version: 1, rtc });
    const centiCs = Array.from({ length: 600 }, (_, index) => -5000 + 25 * index);
    const answers = run(
      fresh(part),
      ...frames,
      ...centiCs.map((centiC, index) => `tick ${index * 1000} ${centiC}`),
    );
    const asCall = ({ address, mask, value }) => ['rtc', address & 0xff, mask, value];
    expect(answers[frames.length]).toEqual([...rtc.writes.map(asCall), 'applied']);

    let lastCall;
    const inForce = answers.slice(frames.length + 1).map((calls) => (lastCall = calls.at(-2) ?? lastCall));
    expect(inForce).toEqual(
      centiCs.map((centiC) => asCall({ ...rtc.table, value: tableEntry(rtc.table, centiC / 100) })),
    );
  });

  test('leaves an M41T83 alone for 16 minutes after a write', () => {
    const frames = sendAll('m41t83', { version: 1, rtc: tableSection(settingsOf('m41t83'), parabola) });
    const answers = run(fresh('m41t83'), ...frames, 'tick 0 2500', 'tick 959 -2000', 'tick 960 -2000');
    expect(answers.slice(-3).map((calls) => calls.length - 1)).toEqual([1, 0, 1]);
  });

  test.each([1, 60, 900, 7200])('regulates an S1C17W18 every %d s', (periodS) => {
    const rtc = tableSection(settingsOf('s1c17w18', { periodS }), parabola);
    const centiCs = sample(fc.noBias(fc.integer({ min: -5000, max: 9500 })), 2000);
    // The uptime wraps on the way.
    const uptimeS = (period) => (2 ** 32 - 1000 + period * periodS) % 2 ** 32;
    const ticks = centiCs.map((centiC, index) => `tick ${uptimeS(index + 1)} ${centiC}`);
    const answers = run(
      fresh('s1c17w18'),
      ...sendAll('s1c17w18', { version: 1, rtc }),
      `tick ${uptimeS(0)} 0`,
      ...ticks,
    );

    let state = { errorMHz: tableEntry(rtc.table, centiCs[0] / 100), carry: 0 };
    const expected = centiCs.map((centiC) => {
      state = regulate(state, tableEntry(rtc.table, centiC / 100), periodS);
      return [['rtc', 0xc1, 0x7f, state.ticks & 0x7f], 'done'];
    });
    expect(answers.slice(-ticks.length)).toEqual(expected);
  });

  test('repeats a fixed S1C17W18 trim once a period, however unevenly it is called', () => {
    const frames = sendAll('s1c17w18', { version: 1, rtc: fixedSection(settingsOf('s1c17w18'), -20) });
    const ticks = [0, 899, 1000, 1799, 1800].map((uptimeS) => `tick ${uptimeS} 2500`);
    const calls = run(fresh('s1c17w18'), ...frames, ...ticks).map((answer) => answer.slice(0, -1));
    const write = [['rtc', 0xc1, 0x7f, 0x7b]];
    expect(calls).toEqual([[], [], [], [], write, [], write]);
  });

  test.each([10, 12, 14])('interpolates an AN942 table at every %d-bit code', (bits) => {
    const endPoints = sample(fc.noBias(fc.integer({ min: 0, max: 0xffff })), 65).toSpliced(
      7,
      3,
      0,
      0xffff,
      0,
    );
    const sensor = { part: 'ntc', constants: { bits, endPoints } };
    const frames = sendAll(PART, { version: 1, rtc: fixedSection(settingsOf(PART), 0), sensor });
    const codes = Array.from({ length: 2 ** bits }, (_, code) => code);
    const answers = run(fresh(), ...frames, ...codes.map((code) => `interpolate ${bits} ${code}`));
    expect(answers.slice(-codes.length).flat()).toEqual(
      codes.map((code) => evaluatePiecewise(endPoints, bits, code)),
    );
  });

  describe('keeps faith with release 0.1.0', () => {
    const path = useBuildFolder();

    test('whose programs build from the three files in examples/firmware', () => {
      const folder = join(__dirname, '../../examples/firmware');
      const sources = ['device.c', 'wire.c', 'tables.c'].map((name) => join(folder, name));
      compileC([join(BOARD_FOLDER, 'released.c'), ...sources], path('released'), ['-I', folder]);
      expect(runC(path('released'))).toBe('save 4\nwrite 0 8 255 148\nshift -412\napplied\napplied\n');
    });

    test('whose saved config loads', () => {
      // What that release's code handed to `save` on x86-64, deflated.
      const saved =
        'eJwrEGRkaGFmYDjAzMDAyMDB8J9hCgMyYGY8yFDPcIO14s3//zwMDAx7mBhGwQgCjEmpJYlYZUYTAiGQx8/A8P7///8D7Y5RMETA34F2AAIwMnAzfGC4gCIGAGYmEoc=';
      const update = fixedTrim(70_000, {
        periodS: 900,
        minRewriteS: 960,
        table: {
          address: 193,
          mask: 127,
          holdsMillihertz: true,
          startC: -40,
          stepC: 5,
          values: [-5000, 12, 700],
        },
        constants: [
          {
            name: 'beta',
            values: [
              { mantissa: 3950, exponent: 0 },
              { mantissa: -17, exponent: -3 },
            ],
          },
        ],
        chargerWrites: [{ address: 11, mask: 240, value: 208 }],
      });
      const flash = withBytes('flash', inflateSync(Buffer.from(saved, 'base64')));
      expect(run(fresh(), flash, 'restart', 'config').at(-1)).toEqual([kept(update)]);
    });
  });
});
