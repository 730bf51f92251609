import type { Command } from 'commander';
import { unescape } from 'node:querystring';

const FLAGS = {
  zone: ['<zone>', 'of times that have none: Europe/Berlin, UTC or +01:00'],
  dateOrder: ['<order>', 'of dates such as 01/02/2025: dmy, mdy or ymd'],
  repeatedHour: ['<which>', 'of a local hour that occurs twice: earlier, later or in-order'],
  start: ['<time>', 'when elapsed times were zero, such as 2026-03-01T04:00:00Z'],
  map: ['<field:column>', 'where a field is, by heading or number; may be repeated'],
  unit: ['<field:unit>', 'such as offsetMs:s or tempC:F; may be repeated'],
  device: ['<id>', 'the device, for a file with no such column'],
  decimal: ['<mark>', 'point or comma'],
  delimiter: ['<name>', 'comma, semicolon, tab, pipe or spaces'],
  encoding: ['<name>', 'of text that is not UTF-8, UTF-16 or Windows-1252'],
  sheet: ['<sheet>', "a workbook's sheet, by name or number"],
  headerLine: ['<line>', 'the line of the headings; 0 if there are none'],
};
const NAMES = Object.keys(FLAGS);
/** Quoted text, which is the file's own; an option with its value as a query has it; or an option's bare name. */
const IN_MESSAGE = new RegExp(
  String.raw`"(?:[^"\\]|\\.)*"|\b(${NAMES.join('|')})=(\S*[^\s.,;])|^(${NAMES.join('|')})(?= (?:is needed|names|must|of |is \d))`,
  'g',
);

const flagOf = (name: string) => `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
const collect = (value: string, earlier: string[] = []) => [...earlier, value];

export function addReadingOptions(command: Command): void {
  command.optionsGroup('To settle what the file leaves open:');
  for (const [name, [value, description]] of Object.entries(FLAGS)) {
    const flags = `${flagOf(name)} ${value}`;
    if (name === 'map' || name === 'unit') command.option(flags, description!, collect);
    else command.option(flags, description);
  }
}

export function readingOptions(all: object): object {
  return Object.fromEntries(Object.entries(all).filter(([name]) => NAMES.includes(name)));
}

function forShell(inQuery: string): string {
  const value = unescape(inQuery).replace(/\p{Cc}/gu, '?');
  return /^[\w:/.+-]+$/.test(value) ? value : `'${value.replaceAll("'", String.raw`'\''`)}'`;
}

/** A message of the reader, with its options written as flags that a shell takes as they stand. */
export function withFlags(message: string): string {
  return message.replace(IN_MESSAGE, (text, given?: string, value?: string, named?: string) => {
    if (given) return `${flagOf(given)} ${forShell(value!)}`;
    return named ? flagOf(named) : text;
  });
}
