import { InvalidArgumentError, Option, type Command } from 'commander';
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
    .option('--part <part>', 'its clock chip, such as mcp79410')
    .addOption(
      new Option('--mode <mode>', 'one trim value, or one by temperature').choices(['fixed', 'table']),
    )
    .option('--max-shift-ms <ms>', 'the largest one-off move of the clock', wholeNumber)
    .option('--resolution-ms <ms>', 'the resolution of its readings: 1000 for whole seconds', wholeNumber)
    // Loaded late, so that the other commands start without the reader.
    .action(async (path: string, options: ImportOptions) =>
      (await import('./run.js')).importFile(path, options),
    );
  addReadingOptions(command);
}

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}
