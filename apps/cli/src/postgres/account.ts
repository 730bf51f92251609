import { execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, statSync } from 'node:fs';
import { basename } from 'node:path';

/** Postgres refuses to run as root, so under root it runs as an ordinary account. Other users need no account. */
export interface Account {
  uid: number;
  gid: number;
}

/** An argument that names a file or folder which the account owns. */
type Argument = string | { path: string };

/** The account to run Postgres as: none unless we are root, else the cluster's owner or a system account. */
export function accountFor(clusterDir: string): Account | undefined {
  if (process.getuid?.() !== 0) return undefined;
  const owner = statSync(clusterDir, { throwIfNoEntry: false });
  if (owner && owner.uid !== 0) return { uid: owner.uid, gid: owner.gid };
  const account = lookUp('postgres') ?? lookUp('nobody');
  if (account) return account;
  throw new Error('Postgres cannot run as root, and there is no user "postgres" or "nobody" to run it as.');
}

function lookUp(name: string): Account | undefined {
  const id = (flag: string) => Number(execFileSync('id', [flag, name], { stdio: 'pipe' }).toString());
  try {
    return { uid: id('-u'), gid: id('-g') };
  } catch {
    return undefined;
  }
}

/**
 * Starts a Postgres program in a process group of its own, so that Ctrl-C does not reach it before the
 * service has drained. The account may be unable to enter the folders above the data, such as root's
 * home. On Linux the program gets each path as an open descriptor, so no permissions have to be loosened.
 */
export function spawnAs(
  account: Account | undefined,
  program: string,
  args: Argument[],
  output: number | 'pipe',
): ChildProcess {
  const stdio = ['ignore', output, output] as const;
  const descriptors: number[] = [];
  const spell = (argument: Argument) => {
    if (typeof argument === 'string') return argument;
    if (!account || process.platform !== 'linux') return argument.path;
    descriptors.push(openSync(argument.path, 'r'));
    return `/proc/self/fd/${stdio.length + descriptors.length - 1}`;
  };
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith('PG'));
  const env = { ...Object.fromEntries(inherited), LC_ALL: 'C', TZ: 'UTC' };
  try {
    const words = args.map(spell);
    const options = { ...account, env, cwd: '/', detached: true, windowsHide: true };
    return spawn(program, words, { ...options, stdio: [...stdio, ...descriptors] });
  } finally {
    descriptors.forEach((descriptor) => closeSync(descriptor));
  }
}

/** Runs a Postgres program and returns its output. A failure throws with the program's stderr. */
export async function runAs(
  account: Account | undefined,
  program: string,
  args: Argument[],
): Promise<string> {
  const child = spawnAs(account, program, args, 'pipe');
  let output = '';
  let complaint = '';
  child.stdout?.on('data', (chunk: Buffer) => (output += chunk.toString()));
  child.stderr?.on('data', (chunk: Buffer) => (complaint += chunk.toString()));
  await once(child, 'close');
  if (child.exitCode !== 0) throw new Error(`${basename(program)} failed: ${complaint.trim()}`);
  return output;
}
