import { Command } from 'commander';
import { createRequire } from 'node:module';
import { setFlagsFromString } from 'node:v8';
import { addAdminCommands } from './admin.js';
import { addBackupCommands } from './backup/commands.js';
import { addCorrectionCommands } from './corrections.js';
import { addDemoCommand } from './demo/command.js';
import { describeError } from './describe-error.js';
import { addFitCommand } from './fit/command.js';
import { addHealthCommand } from './health.js';
import { addImportCommand } from './import/command.js';
import { addServeCommand } from './serve/command.js';

const manifest = createRequire(import.meta.url)('trimtab/package.json') as {
  version: string;
  description: string;
};

export function createProgram(): Command {
  const program = new Command('trimtab')
    .description(manifest.description)
    .version(manifest.version)
    .showHelpAfterError('(add --help for usage)');
  addFitCommand(program);
  addServeCommand(program);
  addDemoCommand(program);
  addImportCommand(program);
  addCorrectionCommands(program);
  addBackupCommands(program);
  addAdminCommands(program);
  addHealthCommand(program);
  return program;
}

/** Runs one command line. An error is printed to stderr, and the exit status is then 1. */
export async function run(args: string[]): Promise<void> {
  // With memory to spare, V8 lets the heap grow to four times its live size before it collects.
  // Collecting sooner slows the workers, but costs an import little, because it streams and keeps few live objects.
  setFlagsFromString(`--heap-growing-percent=${args.includes('import') ? 50 : 150}`);

  try {
    await createProgram().parseAsync(args, { from: 'user' });
  } catch (error) {
    if (process.env.TRIMTAB_LOG_LEVEL === 'debug') console.error(error);
    // A failed command may leave a connection retrying, which would keep the process alive.
    process.stderr.write(`error: ${describeError(error)}\n`, () => process.exit(1));
  }
}
