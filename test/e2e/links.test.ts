import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { deadLinks } from '../support/links.js';

const ROOT = join(__dirname, '../..');

// A downloaded archive has no list of the repository's files.
const testInClone = existsSync(join(ROOT, '.git')) || process.env.CI === 'true' ? test : test.skip;

testInClone('every link in a Markdown file, and every page that the source names, leads somewhere', () => {
  const paths = execFileSync('git', ['ls-files', '-z'], { cwd: ROOT, encoding: 'utf8' })
    .split('\0')
    .filter((path) => path && existsSync(join(ROOT, path)));
  expect(paths).toContain('README.md');
  expect(deadLinks(paths, (path) => readFileSync(join(ROOT, path), 'utf8'))).toEqual([]);
});

test('the check finds missing files, images and anchors, and nothing else', () => {
  // In a variable, or the test above would take these made-up pages for mentions.
  const docs = 'docs';
  const files = {
    'README.md': `[a](${docs}/a.md#the-fit-command-1) [b](${docs}/) [c](https://example.com/x.md) [d](${docs}/A.md)`,
    [`${docs}/a.md`]: [
      '# The `fit` command',
      '## The `fit` command',
      '## Größe & more',
      '[a](#größe--more) [b](../main.ts#L1) [c](/README.md) [d](#gone) ![e](gone.png) [f][far] `[g](code.md)`',
      '| Table |\n| - |\n| [h](../README.md#gone) <img src="gone.svg"> |',
      '```sh\n# A comment\n[i](code.md)\n```',
      '[j](#a-comment)',
      '[far]: ../../README.md',
    ].join('\n\n'),
    'main.ts': `// See ${docs}/a.md#the-fit-command, ${docs}/a.md#gone and ${docs}/b.md.`,
  };
  expect(deadLinks(Object.keys(files), (path) => files[path])).toEqual([
    `README.md: ${docs}/A.md`,
    ...['#gone', 'gone.png', '../../README.md', '../README.md#gone', 'gone.svg', '#a-comment'].map(
      (target) => `${docs}/a.md: ${target}`,
    ),
    `main.ts: ${docs}/a.md#gone`,
    `main.ts: ${docs}/b.md`,
  ]);
});
