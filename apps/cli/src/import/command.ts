import type { Command } from 'commander';
import { addProfileOptions, wholeNumber } from '../profile-options.js';
import { addServiceOptions } from '../service-options.js';
import { addReadingOptions } from './reading-options.js';
import type { ImportOptions } from './run.js';

export function addImportCommand(program: Command): void {
  const command = addServiceOptions(program.command('import'))
    .summary('load a log into a running service, and print curves and registers')
    .argument('<file>', 'samples as CSV, TSV, JSON, JSON Lines or xlsx, gzipped or not')
    .option('--profile <name>', 'register devices that are new under this profile')
    .option('--replace', 'overwrite stored readings that the file gives otherwise')
    .option('--dry-run', 'show how the file is read and check its rows; needs no service')
    .option('--rejected <file>', 'write all rejected rows to this CSV file')
    .option('--show <count>', 'how many devices to print', wholeNumber, 3)
    .optionsGroup('To make the profile if it is missing:')
    // Loaded late, so that the other commands start without the reader.
    .action(async (path: string, options: ImportOptions) =>
      (await import('./run.js')).importFile(path, options),
    );
  addProfileOptions(command);
  addReadingOptions(command);
}
