import { existsSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';
import { runAs, type Account } from './account.js';
import { bundledBinaries } from './bundled.js';

/** A data folder opens only under the major version that made it. */
const MAJOR = 18;
const DEBIAN_DIR = `/usr/lib/postgresql/${MAJOR}/bin`;

/** The folder of the Postgres programs. An installed Postgres is preferred, because its packager keeps it patched. */
export async function findBinaries(
  account: Account | undefined,
  folders = [...(process.env.PATH ?? '').split(delimiter), DEBIAN_DIR],
): Promise<string> {
  // Postgres is started from another working folder, where a relative path means something else.
  for (const folder of folders.filter((path) => isAbsolute(path))) {
    if ((await runs(account, join(folder, 'postgres'))) && (await runs(account, join(folder, 'initdb')))) {
      return folder;
    }
  }
  return bundledBinaries(account).catch((cause: unknown) => {
    throw new Error(`${(cause as Error).message} Install Postgres ${MAJOR}, or set DATABASE_URL.`, { cause });
  });
}

/** A beta, as in `18beta1`, does not count: its data folders are incompatible with the release's. */
async function runs(account: Account | undefined, program: string): Promise<boolean> {
  if (!existsSync(program)) return false;
  const version = await runAs(account, program, ['--version']).catch(() => '');
  return version.includes(`(PostgreSQL) ${MAJOR}.`);
}
