import { Option, type Command } from 'commander';
import { addProfileOptions, wholeNumber } from '../profile-options.js';
import { addReadingOptions } from './reading-options.js';
import type { ImportOptions } from './run.js';

export function addImportCommand(program: Command): void {
  const command = program
    .command('import')
    .summary('load a log into a running service, and print curves and registers')
    .argument('<file>', 'samples as CSV, TSV, JSON, JSON Lines or xlsx, gzipped or not')
    .option('--profile <name>', 'register devices that are new under this profile')
    .addOption(new Option('--url <url>', 'the service').env('TRIMTAB_URL').default('http://127.0.0.1:3000'))
    .addOption(new Option('--key <key>', 'an admin key').env('TRIMTAB_KEY'))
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
