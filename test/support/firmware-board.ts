// The commands of the test board in firmware/board.c, and that board on the host.
import { encodeSignedFrames } from '#devices';
import fc from 'fast-check';
import { createHmac } from 'node:crypto';
import { join } from 'node:path';
import { compileC, FIRMWARE_FOLDER, FIRMWARE_SOURCES, runC, useBuildFolder } from './c-compiler.js';

export const BOARD_FOLDER = join(__dirname, 'firmware');
export const BOARD_SOURCES = [
  ...FIRMWARE_SOURCES,
  join(BOARD_FOLDER, 'board.c'),
  join(BOARD_FOLDER, 'hmac.c'),
];

export const PART = 'mcp79410';
export const RECIPIENT = {
  deviceId: 'Zähler-7',
  part: PART,
  key: Uint8Array.from({ length: 32 }, (_, index) => 7 * index),
};
export const hmac = (key, data) => createHmac('sha256', key).update(data).digest();
export const sign = (update, frameBytes = 11, recipient = RECIPIENT) =>
  encodeSignedFrames(recipient, update, hmac, frameBytes);

export const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 1, numRuns });
/** What stays of an update: all but its shift. */
export const kept = (update) => ({ ...update, shiftMs: undefined });
/** A packed update that writes one register. */
export const fixedTrim = (version, more = {}) => ({
  version,
  shiftMs: 0,
  periodS: 0,
  minRewriteS: 0,
  rtcWrites: [{ address: 8, mask: 0xff, value: 0x94 }],
  constants: [],
  chargerWrites: [],
  ...more,
});

export const withBytes = (command, bytes) => [command, bytes.length, ...bytes].join(' ');
export const send = (frame) => withBytes('frame', frame);
export const fresh = (part = PART, maxShiftMs = 2 ** 48) => `new ${part} ${maxShiftMs} -`;
export const freshWithKey = ({ part, deviceId, key } = RECIPIENT, maxShiftMs = 2 ** 48) =>
  ['new', part, maxShiftMs, deviceId, ...key].join(' ');

/** A reading with no version sends the one in force, and the ack `'made'` is that of the last `make-ack`. */
export function uplink(room, { reading, temperatures, registers, ack }) {
  const { minutesApart, newestAgeMinutes, centiCs } = temperatures ?? {};
  return [
    'uplink',
    room,
    reading ? [1, reading.centiC, reading.version ?? -1, reading.clockWasReset ? 1 : 0] : 0,
    temperatures ? [1, minutesApart, newestAgeMinutes, centiCs.length, centiCs] : 0,
    registers ? [1, registers.length, registers.flatMap(({ address, value }) => [address, value])] : 0,
    ack === 'made' ? 1 : ack ? [2, ack.status, ack.version, ack.atMs] : 0,
  ]
    .flat(2)
    .join(' ');
}

const int = (min, max) => fc.integer({ min, max });
const orNone = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 2 });
const centiC = fc.oneof(int(-4000, 8500), int(-32_767, 32_767));

/** Sections that can be sent, given room, with the clock that they are sent at. */
export const anyUplink = int(0, 2 ** 48 - 2)
  .chain((clockMs) =>
    fc.record({
      clockMs: fc.constant(clockMs),
      reading: orNone(
        fc.record({
          centiC,
          version: fc.oneof(int(0, 70_000), int(0, 2 ** 32 - 1)),
          clockWasReset: fc.boolean(),
        }),
      ),
      temperatures: orNone(
        fc.record({
          minutesApart: int(1, 255),
          newestAgeMinutes: int(0, 255),
          centiCs: fc.array(centiC, { minLength: 1, maxLength: 30, size: 'max' }),
        }),
      ),
      registers: orNone(
        fc.array(fc.record({ address: int(0, 0xff), value: int(0, 0xffff) }), { minLength: 1, maxLength: 3 }),
      ),
      ack: orNone(
        fc.record({
          status: int(0, 2),
          version: int(1, 2 ** 32 - 1),
          atMs: int(Math.max(0, clockMs - 2 ** 40), clockMs),
        }),
      ),
    }),
  )
  .filter(({ reading, temperatures, registers, ack }) =>
    Boolean(reading ?? temperatures ?? registers ?? ack),
  );

export const parseAnswers = (text) =>
  text
    .trim()
    .split(/\s/)
    .map((line) => JSON.parse(line));

/** Builds the board with sanitizers. Each command is answered with the board's calls, and then its result. */
export function useHostBoard(flags = []) {
  const path = useBuildFolder();
  beforeAll(() =>
    compileC([...BOARD_SOURCES, join(BOARD_FOLDER, 'host.c')], path('board'), [
      '-I',
      FIRMWARE_FOLDER,
      ...flags,
    ]),
  );
  const run = (...commands) => runAll([commands])[0];
  function runAll(scripts) {
    const answers = parseAnswers(runC(path('board'), scripts.flat().join('\n')));
    return scripts.map((script) => answers.splice(0, script.length));
  }
  /** Each step is a command and the answer that it must get. */
  function expectStory(story) {
    expect(run(...story.map(([command]) => command))).toEqual(story.map(([, answer]) => answer));
  }
  return { run, runAll, expectStory };
}
