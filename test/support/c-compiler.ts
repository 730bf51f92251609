import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const CC = process.env.CC ?? 'cc';
const SANITIZERS = ['-fsanitize=address,undefined', '-fno-sanitize-recover=all'];

export const WARNINGS = '-pedantic -Wall -Wextra -Wconversion -Wshadow -Wvla -Werror'.split(' ');
export const FIRMWARE_FOLDER = join(__dirname, '../../firmware/src');
export const FIRMWARE_SOURCES = readdirSync(FIRMWARE_FOLDER)
  .filter((name) => name.endsWith('.c'))
  .map((name) => join(FIRMWARE_FOLDER, name));

/** Compiles with warnings as errors and sanitizers on. */
export function compileC(sources, program, flags = ['-I', FIRMWARE_FOLDER]) {
  execFileSync(CC, ['-std=c99', ...WARNINGS, ...SANITIZERS, ...flags, ...sources, '-o', program]);
}

/** The firmware has no heap to leak, and the leak checker cannot run in every container. */
export function runC(program, input = '') {
  return execFileSync(program, {
    input,
    encoding: 'utf8',
    env: { ASAN_OPTIONS: 'detect_leaks=0' },
    maxBuffer: 1e8,
  });
}

/** Gives the paths of files in a folder that lasts as long as the surrounding tests. */
export function useBuildFolder() {
  let folder;
  beforeAll(() => void (folder = mkdtempSync(join(tmpdir(), 'trimtab-c-'))));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (name) => join(folder, name);
}

/** A `describe` that skips where one of the programs is missing, except in CI. */
export function describeWith(...programs) {
  const missing = programs.filter((program) => spawnSync(program, ['--version']).error);
  if (missing.length === 0 || process.env.CI === 'true') return describe;
  console.warn(`Tests of C code are skipped, for lack of ${missing.join(', ')}.`);
  return describe.skip;
}

/** Set CC to name the compiler. */
export const describeWithC = describeWith(CC);
