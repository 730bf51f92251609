import { cpSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith, useBuildFolder } from '../support/c-compiler.js';
import { execute } from './targets.js';

// Where Debian keeps the AVR core. Its compiler does not define DECIMAL_DIG, which that core needs.
const DEBIAN =
  '-hardware /usr/share/arduino/hardware -hardware /usr/share/arduino-builder -tools /usr/bin -prefs compiler.cpp.extra_flags=-DDECIMAL_DIG=9';

describeWith('arduino-builder', 'avr-gcc')('the example sketch', () => {
  const path = useBuildFolder();

  test('builds for an Uno without a warning of ours, and leaves over half of its flash and RAM', async () => {
    const library = path('libraries/Trimtab');
    cpSync(join(__dirname, '../../firmware'), library, { recursive: true });
    mkdirSync(path('build'));
    const { stdout, stderr } = await execute('arduino-builder', [
      ...DEBIAN.split(' '),
      ...['-fqbn', 'arduino:avr:uno', '-warnings', 'all'],
      ...['-libraries', path('libraries'), '-build-path', path('build')],
      join(library, 'examples/FixedTrim/FixedTrim.ino'),
    ]);
    expect(stderr).not.toMatch(/Trimtab/);
    const [, flashBytes] = /Sketch uses (\d+) bytes/.exec(stdout);
    const [, ramBytes] = /Global variables use (\d+) bytes/.exec(stdout);
    expect(Number(flashBytes)).toBeLessThan(32_256 / 2);
    expect(Number(ramBytes)).toBeLessThan(2048 / 2);

    // The limits that targets.test.ts runs with.
    const { stdout: symbols } = await execute('avr-gcc-nm', [path('build/libraries/Trimtab/frames.c.o')]);
    expect(symbols).toContain('trimtab_start_with_limits_2_3_1_1_1_1');
  });
});
