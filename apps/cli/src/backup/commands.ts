import type { Command } from 'commander';
import { open, rename, rm } from 'node:fs/promises';
import type { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip, createGzip } from 'node:zlib';
import { onDatabase } from '../database.js';
import { failWith } from '../describe-error.js';

export function addBackupCommands(program: Command): void {
  program
    .command('backup')
    .description('write the whole database to a file, whether or not the service is running')
    .argument('<file>', 'where to write it, such as fleet.backup.gz; - for standard output')
    .action(backUp);
  program
    .command('restore')
    .description('load a backup into a new database or data folder')
    .argument('<file>', 'what `trimtab backup` wrote; - for standard input')
    .action(restore);
}

async function backUp(path: string): Promise<void> {
  const [{ withDataSource }, { dump }] = await Promise.all([import('#fleet'), import('./dump.js')]);
  await onDatabase('existing', (url, signal) =>
    withDataSource(url, (source) => {
      const writeTo = (output: Writable) => pipeline(dump(source), createGzip(), output, { signal });
      return path === '-' ? writeTo(process.stdout) : replaceFile(path, writeTo);
    }),
  );
  if (path !== '-') console.log(`Wrote ${path}`);
}

/** An earlier file stays until the new file is complete and on disk. Mode 600, because it holds all tenants' data. */
async function replaceFile(path: string, write: (output: Writable) => Promise<void>): Promise<void> {
  const draft = `${path}.${process.pid}.part`;
  const file = await open(draft, 'wx', 0o600).catch(failWith(`Cannot write ${path}`));
  try {
    await write(file.createWriteStream({ flush: true }));
    await rename(draft, path);
  } finally {
    await rm(draft, { force: true });
  }
}

async function restore(path: string): Promise<void> {
  const { BackupReader, headerSchema } = await import('./format.js');
  const input: Readable = path === '-' ? process.stdin : (await open(path)).createReadStream();
  const text = createGunzip().setEncoding('utf8');
  pipeline(input, text).catch(() => undefined); // The reader gets the error.
  const reader = new BackupReader(text[Symbol.asyncIterator]());
  const readHeader = async () => headerSchema.parse(JSON.parse(await reader.line()));
  const header = await readHeader().catch((cause: unknown) => {
    throw new Error(`${path} is not a Trimtab backup`, { cause });
  });

  const [fleet, { load }] = await Promise.all([import('#fleet'), import('./load.js')]);
  await onDatabase('new', async (url, signal) => {
    signal.throwIfAborted();
    signal.addEventListener('abort', () => text.destroy(new Error('interrupted')));
    await fleet
      .withDataSource(url, (source) => load(source, header, reader))
      .catch(failWith(`Nothing was restored from ${path}`));
    await fleet.prepareDatabase(url);
  });
  console.log(`Restored the database as it was at ${header.createdAt}`);
}
