import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ApiClient } from '#simulator';
import { spawnCli, stopAllClis } from '../support/cli.js';
import { follow, shows, stepsOf } from '../support/guides.js';
import { createDatabase } from '../support/postgres.js';

const ROOT = join(__dirname, '../..');
const stepsIn = (...path) => stepsOf(readFileSync(join(ROOT, ...path), 'utf8'));

let database, url, root;

beforeAll(async () => {
  database = await createDatabase();
  const serve = spawnCli(['serve'], { PORT: '0', DATABASE_URL: database.url });
  await serve.printed(/Ctrl-C stops it/);
  [, url] = await serve.printed(/serving at (\S+)/);
  root = new ApiClient(url, (await serve.printed(/TRIMTAB_ROOT_KEY=(\S+)/))[1]);
});

afterAll(async () => {
  await stopAllClis();
  await database?.drop();
});

/** An empty tenant, as a reader has after the first start. */
async function newTenant(name) {
  const { key } = await root.request('POST', '/v1/tenants', { name });
  return { url, key };
}

test.each(readdirSync(join(ROOT, 'docs/guides')).filter((name) => name.endsWith('.md')))(
  'the commands of %s print what it shows',
  async (name) => {
    const steps = stepsIn('docs/guides', name);
    expect(steps.some(({ shown }) => shown)).toBe(true);
    await follow(steps, await newTenant(name));
  },
);

test('the first requests of the integration page lead to the update that it names', async () => {
  const page = readFileSync(join(ROOT, 'docs/integration.md'), 'utf8');
  const [{ commands }] = stepsOf(page.split(/^## /m).find((section) => section.startsWith('A first update')));
  const [, value] = /# OSCTRIM = (\d+)/.exec(commands);
  const steps = [
    // A fixed pause may be too short on a busy machine.
    { commands: 'sleep() { while [[ $(api status) =~ :[1-9] ]]; do command sleep 0.2; done; }' },
    { commands, shown: `...\n...{"register":"OSCTRIM","address":8,"mask":255,"value":${value}}...` },
  ];
  await follow(steps, await newTenant('Integration'));
});

describe('the check itself', () => {
  const block = (language, text) => `\`\`\`${language}\n${text}\n\`\`\`\n`;
  const run = (...blocks) => follow(stepsOf(blocks.join('\nSome prose.\n\n')), { url, key: 'no-such-key' });

  test('keeps variables from block to block, and compares each output with its own block', async () => {
    const blocks = [block('bash', 'a=1; echo first'), block('sh', 'echo "a is $a" >&2')];
    await run(...blocks, block('text', 'a is 1'));
    await expect(run(...blocks, block('text', 'first'))).rejects.toThrow('but the page shows');
  });

  test.each([
    'false; echo more',
    'false | cat',
    'echo "$(false)"',
    'echo "$unset"',
    'exit 0',
    'if then',
    'curl -sS --fail-with-body localhost:3000/v1/status',
  ])('fails for `%s`', async (commands) => {
    await expect(run(block('bash', commands), block('bash', 'true'))).rejects.toThrow('ended the shell');
  });

  test('refuses a block that it would not run or compare', () => {
    for (const markdown of [block('shell', 'ls'), block('', 'ls'), block('text', 'no command printed this')])
      expect(() => stepsOf(markdown)).toThrow('neither commands nor their output');
  });

  test.each([
    ['a 1.5\nb\nc', true],
    ['a ...\n  ...\nc\n...', true],
    ['a 1.5\nb', false],
    ['a 1.5\nc', false],
    ['a 1\n...', false],
    ['a ...c', false],
    ['a ..5\n...', false],
    ['...\nc\nb\n...', false],
  ])('takes %j for the output: %s', (shown, expected) => {
    expect(shows(shown, 'a 1.5\nb\nc\n')).toBe(expected);
  });
});
