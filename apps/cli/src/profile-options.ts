// The flags that describe a profile, which `fit` and `import` share.
import { InvalidArgumentError, Option, type Command } from 'commander';
import { readFileSync } from 'node:fs';
import { describeError } from './describe-error.js';

export interface ProfileOptions {
  part?: string;
  mode?: string;
  trim?: unknown;
  maxShiftMs?: number;
  resolutionMs?: number;
  settings?: unknown;
}

export function addProfileOptions(command: Command): Command {
  return command
    .option('--part <part>', 'the clock chip: none if you do not know it, a name such as mcp79410, or custom')
    .addOption(
      new Option('--mode <mode>', 'one trim value, or one by temperature').choices(['fixed', 'table']),
    )
    .option('--trim <json>', 'the trim register of a custom chip, as JSON or a file of it', jsonOrFile)
    .option('--max-shift-ms <ms>', 'the largest one-off move of the clock', wholeNumber)
    .option('--resolution-ms <ms>', 'the resolution of its readings: 1000 for whole seconds', wholeNumber)
    .option('--settings <json>', 'any other settings: a profile, as JSON or a file of it', jsonOrFile);
}

export function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It must be a whole number.');
  return Number(text);
}

export function jsonOrFile(text: string): unknown {
  try {
    // `trim` also takes off a byte-order mark.
    return JSON.parse((/^\s*[{[]/.test(text) ? text : readFileSync(text, 'utf8')).trim());
  } catch (error) {
    throw new InvalidArgumentError(`It must be JSON, or the path of a JSON file: ${describeError(error)}`);
  }
}
