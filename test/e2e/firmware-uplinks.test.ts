// The firmware's uplinks against the service's TypeScript, bit for bit.
import { decodeUplink, encodeFrames, encodeUplink } from '#devices';
import { describeWithC } from '../support/c-compiler.js';
import {
  anyUplink,
  fixedTrim,
  fresh,
  freshWithKey,
  PART,
  sample,
  send,
  sign,
  uplink,
  useHostBoard,
} from '../support/firmware-board.js';

const NOW_MS = Date.UTC(2026, 2, 1);
const decode = ([hex]) => decodeUplink(Buffer.from(hex, 'hex'));
const toTenths = (centiC) => (Math.sign(centiC) * Math.round(Math.abs(centiC) / 10)) / 10;

function expectedBytes({ clockMs, reading, temperatures, registers, ack }) {
  return encodeUplink({
    ...(reading && {
      clockMs,
      tempC: reading.centiC / 100,
      configVersion: reading.version,
      clockReset: reading.clockWasReset,
    }),
    temperatures: temperatures?.centiCs.map((centiC, index) => ({
      ageS: 60 * (temperatures.newestAgeMinutes + index * temperatures.minutesApart),
      tempC: toTenths(centiC),
    })),
    registers,
    ack: ack && {
      status: ['applied', 'failed', 'rejected'][ack.status],
      version: ack.version,
      ageS: Math.floor((clockMs - ack.atMs) / 1000),
    },
  });
}

describeWithC('uplinks of the firmware', () => {
  const { run, runAll } = useHostBoard();
  const written = (clockMs, room, sections) => run(fresh(), `clock ${clockMs}`, uplink(room, sections))[2];

  test('are the right bytes in just enough room, and nothing in less', () => {
    const cases = sample(anyUplink, 300).map((sections) => {
      // TypeScript cannot say how far apart a single temperature is, and sends 1.
      if (sections.temperatures?.centiCs.length === 1) sections.temperatures.minutesApart = 1;
      return [sections, Buffer.from(expectedBytes(sections))];
    });
    const answers = runAll(
      cases.map(([sections, { length }], index) => [
        `clock ${sections.clockMs}`,
        ...[length, length - 1, index % length].map((room) => uplink(room, sections)),
      ]),
    );
    expect(answers.map((each) => each.flat())).toEqual(
      cases.map(([, bytes]) => ['done', bytes.toString('hex'), '', '']),
    );
  });

  test('fit 11 bytes with one section, and 51 with a reading, a day of temperatures and an ack', () => {
    const reading = { centiC: -1234, version: 2 ** 32 - 1 };
    const registers = Array(3).fill({ address: 0xff, value: 0xffff });
    const ack = { status: 0, version: 2 ** 32 - 1, atMs: NOW_MS - 8 * 365 * 86_400_000 };
    const centiCs = Array.from({ length: 24 }, (_, hour) => 3000 + (hour % 2) * 600);
    const temperatures = { minutesApart: 60, newestAgeMinutes: 60, centiCs };
    const lengths = [{ reading }, { registers }, { ack }, { reading, temperatures, ack }].map(
      (sections) => written(NOW_MS, 51, sections)[0].length / 2,
    );
    expect(lengths).toEqual([11, 11, 11, 49]);
  });

  test('carry 255 temperatures', () => {
    const temperatures = { minutesApart: 255, newestAgeMinutes: 255, centiCs: Array(255).fill(-5) };
    expect(decode(written(NOW_MS, 300, { temperatures })).temperatures[254]).toEqual({
      ageS: 255 * 255 * 60,
      tempC: -0.1,
    });
  });

  test.each([-1, 2 ** 48])(
    'say that the clock %d, the temperature and a high version are unknown',
    (clockMs) => {
      expect(decode(written(clockMs, 11, { reading: { centiC: -32_768, version: 65_536 } }))).toEqual({});
    },
  );

  test.each([
    ['no section', {}],
    ['no temperatures', { temperatures: { minutesApart: 60, newestAgeMinutes: 0, centiCs: [] } }],
    ['no spacing', { temperatures: { minutesApart: 0, newestAgeMinutes: 0, centiCs: [1] } }],
    [
      'an unknown temperature',
      { temperatures: { minutesApart: 60, newestAgeMinutes: 0, centiCs: [1, -32_768] } },
    ],
    ['no registers', { registers: [] }],
    ['four registers', { registers: Array(4).fill({ address: 8, value: 1 }) }],
    ['an unknown status', { ack: { status: 3, version: 1, atMs: NOW_MS } }],
    ['an ack of no version', { ack: { status: 0, version: 0, atMs: NOW_MS } }],
    ['an ack from the future', { ack: { status: 0, version: 1, atMs: NOW_MS + 1 } }],
  ])('are not written with %s', (_, sections) => {
    expect(written(NOW_MS, 51, sections)).toEqual(['']);
  });

  describe.each([
    ['plain', fresh(PART, 60_000), (update) => send(encodeFrames(PART, update)[0])],
    ['signed', freshWithKey(undefined, 60_000), (update) => send(sign(update, 51)[0])],
  ])('after %s frames', (_, start, deliver) => {
    /** The ack that goes out at that clock time for the last command, if any. */
    function ackAfter(commands, clockMs) {
      const script = [start, `clock ${NOW_MS}`, ...commands, 'make-ack', `clock ${clockMs}`];
      const [[made], , answer] = run(...script, uplink(11, { ack: 'made' })).slice(-3);
      return made ? decode(answer).ack : undefined;
    }

    test.each([-45_000, 45_000])(
      'date an ack rightly across a shift of %d ms, and a repeat after a restart',
      (shiftMs) => {
        const frame = deliver(fixedTrim(9, { shiftMs }));
        const after = (ms) => NOW_MS + shiftMs + ms;
        expect(ackAfter([frame], after(2999))).toEqual({ status: 'applied', version: 9, ageS: 2 });
        const later = [deliver(fixedTrim(10, { shiftMs: 60_001 })), 'restart', `clock ${after(86_400_000)}`];
        expect(ackAfter([frame, ...later, frame], after(86_403_000))).toEqual({
          status: 'applied',
          version: 9,
          ageS: 86_403,
        });
      },
    );

    test('name the version that failed', () => {
      const commands = [
        deliver(fixedTrim(9)),
        'flash-works 0',
        `clock ${NOW_MS + 60_000}`,
        deliver(fixedTrim(10)),
      ];
      expect(ackAfter(commands, NOW_MS + 65_000)).toEqual({ status: 'failed', version: 10, ageS: 5 });
    });

    test('hold no ack for an outdated or damaged frame, or for a repeat once the clock is lost', () => {
      const frame = deliver(fixedTrim(9));
      for (const commands of [
        [deliver(fixedTrim(8))],
        [send([0xa0, 0])],
        ['clock 5000', frame],
        ['clock -1', frame],
      ])
        expect(ackAfter([frame, ...commands], NOW_MS)).toBeUndefined();
    });
  });
});
