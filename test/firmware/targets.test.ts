// The host's answers are checked against the service in test/e2e. A 32-bit and an 8-bit processor must give the same.
import { encodeFrames } from '#devices';
import fc from 'fast-check';
import { describeWith, useBuildFolder } from '../support/c-compiler.js';
import {
  anyUplink,
  fixedTrim,
  fresh,
  freshWithKey,
  hmac,
  PART,
  RECIPIENT,
  sample,
  send,
  sign,
  uplink,
  useHostBoard,
  withBytes,
} from '../support/firmware-board.js';
import { anyPackedUpdate } from '../support/packed-updates.js';
import { buildForM0, M0_PROGRAMS, runOnAvr, runOnM0 } from './targets.js';

const UNO_LIMITS = ['FRAMES=2', 'ENTRIES=1', 'CONSTANTS=1', 'NAME_BYTES=1', 'NUMBERS=1'].map(
  (limit) => `-DTRIMTAB_MAX_${limit}`,
);

const endPoints = {
  name: 'endPoints',
  values: Array.from({ length: 65 }, (_, index) => ({ mantissa: (index % 2) * 0xffff, exponent: 0 })),
};
const ticks = [-32_768, -4000, 2512, 32_767].map((centiC, index) => `tick ${index * 100_000} ${centiC}`);
const ack = ['make-ack', uplink(11, { ack: 'made' })];

/** It must fit the 32 KB of an AVR's array. */
const SCRIPT = [
  ...sample(fc.noBias(anyPackedUpdate), 6).flatMap((update, index) => [
    index % 2 ? fresh() : freshWithKey(),
    `clock ${2 ** 48}`,
    ...(index % 2 ? encodeFrames(PART, update) : sign(update, 11 + 57 * index)).map(send),
    ...ack,
    ...ticks,
    'config',
  ]),
  fresh(),
  ...encodeFrames(PART, fixedTrim(70_000, { constants: [endPoints] })).map(send),
  ...[0, 1023, 40_000, 65_535].map((code) => `interpolate 16 ${code}`),
  ...sample(anyUplink, 40).flatMap((sections) => [`clock ${sections.clockMs}`, uplink(51, sections)]),
];

describeWith(
  ...M0_PROGRAMS,
  'avr-gcc',
  'simavr',
)('the firmware', () => {
  const path = useBuildFolder();
  const host = useHostBoard();
  beforeAll(() => buildForM0(path('m0')));

  test("computes Node's HMAC on a Cortex-M0, at every length of padding", async () => {
    const texts = Array.from({ length: 130 }, (_, length) =>
      Uint8Array.from({ length }, (_, index) => 37 * index + length),
    );
    const answers = await runOnM0(path('m0'), [
      freshWithKey(),
      ...texts.map((text) => withBytes('hmac', text)),
    ]);
    expect(answers.slice(1).flat()).toEqual(texts.map((text) => hmac(RECIPIENT.key, text).toString('hex')));
  });

  test.each([
    ['a Cortex-M0', (script) => runOnM0(path('m0'), script), 1580, 2200],
    ['an AVR', (script) => runOnAvr(path('avr'), script), 1568, 2000],
  ])('answers on %s as on the host', async (_, run, configBytes, maxStackBytes) => {
    const answers = await run([...SCRIPT, 'memory']);
    const [memory] = answers.pop();
    expect(answers).toEqual(host.run(...SCRIPT));
    expect(answers.filter((answer) => answer.at(-1) === 'applied')).toHaveLength(7);
    // Devices hold a config in flash, so its size is that of release 0.1.0.
    expect(memory.configBytes).toBe(configBytes);
    expect(memory.stackBytes).toBeLessThan(maxStackBytes);
  });

  test("takes a fixed trim within an Uno's limits, rejects a table, and needs little stack", async () => {
    const writes = Array(3).fill({ address: 0xff, mask: 0xffff, value: 0xffff });
    const largest = fixedTrim(2 ** 32 - 2, {
      shiftMs: 2 ** 48 - 1,
      periodS: 86_400,
      minRewriteS: 86_400,
      rtcWrites: writes,
      chargerWrites: writes,
    });
    const table = {
      address: 8,
      mask: 0xff,
      holdsMillihertz: false,
      startC: -40,
      stepC: 1,
      values: Array(126).fill(9),
    };
    const updates = [largest, fixedTrim(2 ** 32 - 1, { table })];
    const script = [
      ...[fresh(), ...updates.flatMap((update) => encodeFrames(PART, update)).map(send), ...ack, ...ticks],
      ...[freshWithKey(), ...updates.flatMap((update) => sign(update)).map(send), ...ack, 'memory'],
    ];
    const results = (await runOnAvr(path('uno'), script, UNO_LIMITS)).map((answer) => answer.at(-1));
    expect(results.filter((result) => /^(applied|rejected|damaged)$/.test(result))).toEqual([
      'applied',
      'rejected',
      'applied',
      'rejected',
    ]);
    expect(results.at(-1).stackBytes).toBeLessThan(350);
  });
});
