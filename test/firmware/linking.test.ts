import { join } from 'node:path';
import { describeWith, FIRMWARE_SOURCES, useBuildFolder } from '../support/c-compiler.js';
import { buildForM0, compileForM0, M0_PROGRAMS, runOnM0 } from './targets.js';

describeWith(...M0_PROGRAMS)('a C++ program', () => {
  const path = useBuildFolder();
  const compile = (...flags) =>
    compileForM0(join(__dirname, 'from-cpp.cpp'), path('main.o'), ['-fno-exceptions', ...flags]);

  test('links with the library as C, and calls each of its functions', async () => {
    await compile('-std=c++11');
    await buildForM0(path('image'), [path('main.o'), ...FIRMWARE_SOURCES]);
    expect(await runOnM0(path('image'), ['signed', 'plain', 'uplink', 'tables'])).toEqual(
      Array(4).fill(true),
    );
  });

  test("does not link if a limit differs from the library's", async () => {
    await compile('-std=c++20', '-DTRIMTAB_MAX_ENTRIES=26');
    await expect(buildForM0(path('image'), [path('main.o'), ...FIRMWARE_SOURCES])).rejects.toThrow(
      /undefined reference to .trimtab_start_with_limits_32_3_26_12_23_140/,
    );
  });

  test.each(['FRAMES=33', 'WRITES=4', 'ENTRIES=127', 'CONSTANTS=0', 'NAME_BYTES=24', 'NUMBERS=141'])(
    'does not compile with TRIMTAB_MAX_%s',
    async (setting) => {
      await expect(compile(`-DTRIMTAB_MAX_${setting}`)).rejects.toThrow(
        `${setting.split('=')[0]} must be from 1 to`,
      );
    },
  );
});
