import { InputError } from '#calibration';
import { parseInput, registerValuesSchema, type RegisterValues } from '#devices';
import type { Cell } from '../formats/row.js';
import { quoted } from '../questions.js';

const PAIR = /^([^=]+)=(\d+|0x[\da-f]+)$/i;
const BETWEEN_PAIRS = /[\s,;|]+/;

const unreadable = (text: string, field: string) =>
  new InputError(field, `must be written as OSCTRIM=148 or {"OSCTRIM":148}, not ${quoted(text)}`);

function fromJson(text: string, field: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw unreadable(text, field);
  }
}

function fromPairs(text: string, field: string): unknown {
  const sides = text.split('=').map((side) => side.trim());
  const registers = new Map<string, number>();
  for (const pair of sides.join('=').split(BETWEEN_PAIRS).filter(Boolean)) {
    const [, name, value] = PAIR.exec(pair) ?? [];
    if (name === undefined) throw unreadable(text, field);
    if (registers.has(name)) throw new InputError(field, `names ${quoted(name)} twice`);
    registers.set(name, Number(value));
  }
  return Object.fromEntries(registers);
}

/** Reads a JSON object, or pairs such as `RTCCOMP=12 TEMPCAL=0xFE`. */
export function readRegisters(cell: Cell, field: string): RegisterValues {
  const text = String(cell);
  return parseInput(registerValuesSchema, (text.startsWith('{') ? fromJson : fromPairs)(text, field), field);
}
