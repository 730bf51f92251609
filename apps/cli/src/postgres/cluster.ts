import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import * as fs from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { failWith } from '../describe-error.js';
import { accountFor, runAs, type Account } from './account.js';
import { findBinaries } from './binaries.js';

export const SUPERUSER = 'postgres';

/** The files of an embedded Postgres, and what it takes to run it. */
export interface Cluster {
  dataDir: string;
  clusterDir: string;
  binDir: string;
  account: Account | undefined;
  password: string;
  durable: boolean;
}

export function hasCluster(dataDir: string): boolean {
  return existsSync(join(dataDir, 'postgres'));
}

/** Opens the cluster in a data folder, making both if need be. Several processes may do so at once. */
export async function openCluster(folder: string, durable: boolean): Promise<Cluster> {
  const dataDir = resolve(folder);
  const clusterDir = join(dataDir, 'postgres');
  const passwordFile = join(dataDir, 'postgres.password');
  // Except on Linux, the account that runs Postgres must be able to traverse this folder.
  const mode = process.getuid?.() === 0 && process.platform !== 'linux' ? 0o711 : 0o700;
  await fs
    .mkdir(dataDir, { recursive: true, mode })
    .then(() => fs.access(dataDir, fs.constants.W_OK))
    .catch(failWith('TRIMTAB_DATA_DIR is not a folder that can be written'));

  const account = accountFor(clusterDir);
  const binDir = await findBinaries(account);
  const isNew = !hasCluster(dataDir);
  if (isNew) await makePassword(passwordFile, account);
  const password = (await fs.readFile(passwordFile, 'utf8')).trim();
  const cluster = { dataDir, clusterDir, binDir, account, password, durable };
  if (isNew) await initialise(cluster, passwordFile);
  await handOver(clusterDir, account);
  return cluster;
}

/** Builds `path` under another name first, so that it appears atomically. If two processes race, the first wins. */
async function makeOnce(path: string, build: (draft: string) => Promise<void>): Promise<void> {
  const draft = `${path}.${randomBytes(6).toString('hex')}.draft`;
  try {
    await build(draft);
    // Neither a link over a file nor a rename over a filled folder succeeds.
    await ((await fs.stat(draft)).isFile() ? fs.link(draft, path) : fs.rename(draft, path));
  } catch (error) {
    if (!existsSync(path)) throw error;
  } finally {
    await fs.rm(draft, { recursive: true, force: true });
  }
}

function makePassword(passwordFile: string, account: Account | undefined): Promise<void> {
  return makeOnce(passwordFile, async (draft) => {
    await fs.writeFile(draft, `${randomBytes(24).toString('hex')}\n`, { mode: 0o600, flush: true });
    if (account) await fs.chown(draft, account.uid, account.gid);
  });
}

function initialise({ clusterDir, binDir, account, durable }: Cluster, passwordFile: string): Promise<void> {
  return makeOnce(clusterDir, async (draft) => {
    await fs.mkdir(draft);
    await handOver(draft, account);
    await runAs(account, join(binDir, 'initdb'), [
      ...['--pgdata', { path: draft }, '--pwfile', { path: passwordFile }],
      ...[`--username=${SUPERUSER}`, '--auth=scram-sha-256'],
      // The built-in locale sorts the same on every machine, so the folder can be moved.
      ...['--encoding=UTF8', '--locale=C', '--locale-provider=builtin', '--builtin-locale=C.UTF-8'],
      ...(durable ? [] : ['--no-sync']),
    ]);
  });
}

/** Postgres requires sole ownership of its folder. Copying the folder may have changed its owner or mode. */
async function handOver(clusterDir: string, account: Account | undefined): Promise<void> {
  await fs.chmod(clusterDir, 0o700);
  if (!account || (await fs.stat(clusterDir)).uid === account.uid) return;
  for (const name of [...(await fs.readdir(clusterDir, { recursive: true })), '.']) {
    await fs.lchown(join(clusterDir, name), account.uid, account.gid);
  }
}
