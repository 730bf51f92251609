import { InvalidArgumentError, type Command } from 'commander';
import { addReadingOptions } from '../import/reading-options.js';
import { addProfileOptions, jsonOrFile } from '../profile-options.js';
import type { FitOptions } from './run.js';

export function addFitCommand(program: Command): void {
  const command = program
    .command('fit')
    .summary("print a log's crystal curve and registers; needs no service")
    .description(
      "Runs the service's controller on a log, and prints the crystal's curve, what disturbed the log, and the trim.\n" +
        'Several devices in one file are fitted as one design, and --device picks the one to print.',
    )
    .argument('<file>', 'samples as CSV, TSV, JSON Lines or xlsx, gzipped or not; - for standard input')
    .optionsGroup('The hardware:');
  addProfileOptions(command)
    .option('--in-force-ppm <ppm>', 'the trim during the log; positive speeds the clock up', decimal)
    .option('--factory <json>', "a device's factory data, as JSON or a file of it", jsonOrFile)
    .optionsGroup('Output:')
    .option('--json', 'print JSON and nothing else')
    .option('--header <file>', 'write the trim as a C header')
    .option('--svg <file>', 'plot the offsets and the curve')
    .option('--rejected <file>', 'write all rejected rows to this CSV file')
    // Loaded late, so that the other commands start without the reader and the controller.
    .action(async (path: string, options: FitOptions) => (await import('./run.js')).fitFile(path, options));
  addReadingOptions(command);
}

function decimal(text: string): number {
  if (!/^[+-]?(\d+\.?\d*|\.\d+)$/.test(text)) throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}
