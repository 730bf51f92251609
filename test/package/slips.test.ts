// Slips that must not get past the compiler or the linters. Each is tried in a file that exists only for the test.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';

const ROOT = join(__dirname, '../..');

const route = (options, body) =>
  `class C { @Route('GET /x', { access: 'read', summary: '', ${options} }) ${body} }`;
const COUNT = 'returns: z.object({ count: z.int() })';
const SNIPPETS = [
  ["const finding: Finding = { type: 'clock-offset', message: '' };", true],
  ["const finding: Finding = { type: 'clock-ofset', message: '' };", false],
  [route(COUNT, 'async get() { return { count: 1 }; }'), true],
  [route(COUNT, 'get() { return 42; }'), false],
  [route(COUNT, "async get() { return { count: 'one' }; }"), false],
  [route('', 'async get() {}'), true],
  [route('', 'get() { return 42; }'), false],
  [route("returns: 'text/csv'", 'get() { return {}; }'), false],
];

test('a misspelt alert type does not compile, nor does a handler that returns what its route does not declare', () => {
  const path = join(ROOT, 'apps/api/src/slips.ts');
  const imports =
    "import type { Finding } from '#devices'; import { z } from 'zod'; import { Route } from './http/route.js';";
  const text = [imports, ...SNIPPETS.map(([snippet]) => `{ ${snippet} }`)].join('\n');
  const { options } = ts.getParsedCommandLineOfConfigFile(
    join(ROOT, 'tsconfig.json'),
    { incremental: false },
    ts.sys,
  );
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === path ? text : readFile(name));

  const program = ts.createProgram([path], options, host);
  const file = program.getSourceFile(path);
  const faulty = program
    .getSemanticDiagnostics(file)
    .map(({ start }) => file.getLineAndCharacterOfPosition(start).line);
  expect(faulty).not.toContain(0);
  expect(SNIPPETS.map(([snippet], i) => [snippet, !faulty.includes(i + 1)])).toEqual(SNIPPETS);
});

test.each([
  [
    'no-cycle',
    {
      'common/a.ts': "import type { B } from './b.js'; export type A = B[];",
      'common/b.ts': "import type { A } from './a.js'; export type B = { a: A };",
    },
  ],
  [
    'fleet-folders-point-one-way',
    {
      'common/a.ts': "export { sql } from '../repositories/b.js';",
      'repositories/b.ts': 'export const sql = 1;',
    },
  ],
])('lint refuses an import against the rule %s', (rule, files) => {
  const copy = mkdtempSync(join(tmpdir(), 'trimtab-slips-'));
  try {
    cpSync(join(ROOT, 'libs/fleet'), join(copy, 'libs/fleet'), { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(copy, 'libs/fleet/src', name), text);
    const depcruise = join(ROOT, 'node_modules/.bin/depcruise');
    const { status, stdout } = spawnSync(
      depcruise,
      ['--config', join(ROOT, '.dependency-cruiser.mjs'), 'libs'],
      { cwd: copy, encoding: 'utf8' },
    );
    expect([status > 0, stdout]).toEqual([true, expect.stringContaining(rule)]);
  } finally {
    rmSync(copy, { recursive: true });
  }
});
