import { once } from 'node:events';
import { closeSync, openSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../free-port.js';
import { runAs, spawnAs } from './account.js';
import type { Cluster } from './cluster.js';
import { serverSettings } from './settings.js';

const POLL_MS = 25;
const NAME_PREFIX = 'trimtab-';

/** The ids of the servers that this process started and has not yet seen end. */
const children = new Set<number | undefined>();

/** The cluster's server process, as its lock file describes it. */
interface Postmaster {
  pid: number;
  port: number;
  ready: boolean;
}

/**
 * Waits until the cluster's server takes connections, and gives its port. A server that is running is
 * adopted, whoever started it; otherwise one is started, and Postgres's own lock file settles a race.
 */
export async function ensureRunning(cluster: Cluster, signal?: AbortSignal, port?: number): Promise<number> {
  let launchedPid: number | undefined;
  for (;;) {
    const hasEnded = launchedPid !== undefined && !children.has(launchedPid);
    const postmaster = findPostmaster(cluster);
    if (postmaster?.ready) return postmaster.port;
    if (!postmaster) {
      if (hasEnded) throw new Error(`Embedded Postgres did not start. ${endOfLog(cluster)}`);
      launchedPid ??= await launch(cluster, port ?? (await choosePort(cluster)));
    }
    await sleep(POLL_MS, undefined, { signal });
  }
}

/** Shuts the server down cleanly, if it is running, and waits until it has gone. */
export async function shutDown(cluster: Cluster): Promise<void> {
  const postmaster = findPostmaster(cluster);
  if (!postmaster) return;
  const args = ['stop', '--mode=fast', '--no-wait', '--pgdata', { path: cluster.clusterDir }];
  await runAs(cluster.account, join(cluster.binDir, 'pg_ctl'), args).catch((error: unknown) => {
    if (isServing(cluster, postmaster.pid)) throw error;
  });
  // Also wait for our child's exit event, or the child stays a zombie in a container with no init process.
  while (isServing(cluster, postmaster.pid) || children.has(postmaster.pid)) await sleep(POLL_MS);
}

async function launch(cluster: Cluster, port: number): Promise<number> {
  const settings = { ...serverSettings(cluster.durable), port, cluster_name: clusterName(cluster) };
  const flags = Object.entries(settings).map(([name, value]) => `--${name}=${value}`);
  const log = openSync(logFile(cluster), 'a', 0o600);
  const program = join(cluster.binDir, 'postgres');
  const child = spawnAs(cluster.account, program, ['-D', { path: cluster.clusterDir }, ...flags], log);
  closeSync(log);
  children.add(child.pid);
  child.once('exit', () => children.delete(child.pid)).unref();
  await once(child, 'spawn');
  return child.pid!;
}

/** Reuses the last port if it is free: other processes on this folder may still be connecting to it. */
async function choosePort({ dataDir }: Cluster): Promise<number> {
  const portFile = join(dataDir, 'postgres.port');
  const port = await freePort(Number(readIfThere(portFile)) || 0);
  writeFileSync(portFile, `${port}\n`);
  return port;
}

function findPostmaster(cluster: Cluster): Postmaster | undefined {
  const lockFile = join(cluster.clusterDir, 'postmaster.pid');
  const [pidLine, , , portLine, , , , statusLine] = readIfThere(lockFile).split('\n');
  const pid = Number(pidLine);
  if (!(pid > 0) || !exists(pid)) return undefined;
  if (isServing(cluster, pid)) return { pid, port: Number(portLine), ready: statusLine?.trim() === 'ready' };
  // Postgres clears a dead server's lock file itself, but not if another process has reused the id.
  rmSync(lockFile, { force: true });
  return undefined;
}

/** False also for a zombie, a reused process id, and the server of a folder that this one was copied from. */
function isServing(cluster: Cluster, pid: number): boolean {
  if (process.platform !== 'linux') return exists(pid);
  const [program = '', ...args] = readIfThere(`/proc/${pid}/cmdline`).split('\0');
  const nameFlag = args.find((argument) => argument.startsWith(`--cluster_name=${NAME_PREFIX}`));
  return nameFlag ? nameFlag.endsWith(`=${clusterName(cluster)}`) : /(^|\/)postgres$/.test(program);
}

function clusterName({ clusterDir }: Cluster): string {
  const folder = statSync(clusterDir, { bigint: true, throwIfNoEntry: false });
  return `${NAME_PREFIX}${folder?.dev}-${folder?.ino}`;
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

function logFile({ dataDir }: Cluster): string {
  return join(dataDir, 'postgres.log');
}

function endOfLog(cluster: Cluster): string {
  const lines = readIfThere(logFile(cluster)).trim().split('\n');
  return `${logFile(cluster)} ends:\n${lines.slice(-4).join('\n')}`;
}

function readIfThere(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    if (['ENOENT', 'ESRCH'].includes((error as NodeJS.ErrnoException).code ?? '')) return '';
    throw error;
  }
}
