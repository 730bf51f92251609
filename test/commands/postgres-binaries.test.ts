import { chmod, mkdir, mkdtemp, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { accountFor } from '../../apps/cli/src/postgres/account.js';
import { findBinaries } from '../../apps/cli/src/postgres/binaries.js';
import { bundledBinaries } from '../../apps/cli/src/postgres/bundled.js';
import { EmbeddedPostgres } from '../../apps/cli/src/postgres/index.js';
import { query } from '../support/postgres.js';

let home, account, bundled;

/** A folder of programs that only say their version. */
async function installation(name, version, programs = ['postgres', 'initdb']) {
  const folder = join(home, name);
  await mkdir(folder);
  await chmod(folder, 0o755);
  for (const program of programs) {
    await writeFile(join(folder, program), `#!/bin/sh\necho '${program} (PostgreSQL) ${version}'\n`);
    await chmod(join(folder, program), 0o755);
  }
  return folder;
}

beforeAll(async () => {
  home = await mkdtemp(join(tmpdir(), 'trimtab binaries '));
  await chmod(home, 0o755);
  account = accountFor(join(home, 'none'));
  bundled = await bundledBinaries(account);
});
afterAll(() => rm(home, { recursive: true, force: true }));

test('the first installed Postgres 18 wins over the bundled one', async () => {
  const older = await installation('older', '15.18 (Debian 15.18-0+deb12u1)');
  const first = await installation('first', '18.1 (Debian 18.1-1)');
  const second = await installation('second', '18.6');
  expect(await findBinaries(account, [older, first, second])).toBe(first);
});

test('an installation that could not run the data folder is passed over', async () => {
  const locked = await installation('locked', '18.6');
  await chmod(join(locked, 'postgres'), 0o644);
  const folders = [
    '',
    join(home, 'missing'),
    locked,
    await installation('newer', '19.0'),
    await installation('beta', '18beta1'),
    await installation('partial', '18.6', ['postgres']),
    relative('/', await installation('relative', '18.6')),
  ];
  expect(await findBinaries(account, folders)).toBe(bundled);
});

// Where no Postgres 18 is installed, both are the bundled one.
test("a data folder goes from the bundled Postgres to the machine's own and back", async () => {
  const { PATH } = process.env;
  const own = await findBinaries(account);
  const seen = [];
  for (const binDir of [bundled, own, bundled]) {
    process.env.PATH = `${binDir}:${PATH}`;
    const postgres = await EmbeddedPostgres.start({ dataDir: join(home, 'data'), durable: false }).finally(
      () => (process.env.PATH = PATH),
    );
    try {
      await query(postgres.url, 'CREATE TABLE IF NOT EXISTS run (id serial, bin text)');
      await query(postgres.url, "INSERT INTO run (bin) SELECT setting FROM pg_config WHERE name = 'BINDIR'");
      seen.push(await realpath(binDir));
      const rows = await query(postgres.url, 'SELECT bin FROM run ORDER BY id');
      expect(rows.map(({ bin }) => bin)).toEqual(seen);
    } finally {
      await postgres.stop();
    }
  }
});
