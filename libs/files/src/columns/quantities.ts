import type { Cell } from '../formats/row.js';
import { ask, Unsettled } from '../questions.js';
import type { Mapped } from './mapping.js';
import { readNumber, type Marks } from './numbers.js';
import { DURATION, rounded, TEMPERATURE, unitNamed } from './units.js';

interface QuantityReader {
  unit?: string;
  read: (cell: Cell) => number;
  note?: string;
}

const WITH_UNIT = /^([^a-z]{0,30}\d)\s?([^\d\s.,'()-][^\d]{0,15})$/i;
const HOURS_MINUTES_SECONDS = /^([-+\u2212]?)(\d+):([0-5]?\d):([0-5]?\d(?:\.\d+)?)$/;
const HEX = /^0x[\da-f]+$/i;
/** Few enclosures stay above this in Celsius, and most do in Fahrenheit. */
const USUAL_CELSIUS_BELOW = 50;

/** A cell's number, and the unit that follows it, as in `21.5 °C`. */
export function splitQuantity(cell: Cell): { digits: Cell; suffix?: string } {
  const match = typeof cell === 'string' ? WITH_UNIT.exec(cell) : null;
  return match ? { digits: match[1]!, suffix: match[2] } : { digits: cell };
}

function durationMs(cell: Cell): number | undefined {
  const [, sign, hours, minutes, seconds] = HOURS_MINUTES_SECONDS.exec(String(cell)) ?? [];
  if (sign === undefined) return undefined;
  const sizeMs = rounded(1000 * (60 * (60 * Number(hours) + Number(minutes)) + Number(seconds)));
  return sign === '' || sign === '+' ? sizeMs : 0 - sizeMs;
}

function looksLikeCelsius(cells: readonly Cell[]): boolean {
  const values = cells.map((cell) => parseFloat(String(cell))).filter(Number.isFinite);
  return values.filter((value) => value > USUAL_CELSIUS_BELOW).length <= values.length / 4;
}

/** Converts a column of numbers to the unit that the service stores. A cell's own unit overrides the column's. */
export function quantityReader(
  mapped: Mapped,
  where: string,
  sample: readonly Cell[],
  marks: Marks,
): QuantityReader {
  const { name, units, usualUnit } = mapped.field;
  if (!units)
    return { read: (cell) => (HEX.test(String(cell)) ? Number(cell) : readNumber(cell, marks, name)) };

  const bare = sample.filter((cell) => splitQuantity(cell).suffix === undefined);
  // Where most cells name their unit, none is assumed for the others.
  const assumed =
    mapped.unit === undefined &&
    bare.length >= sample.length / 2 &&
    (units !== TEMPERATURE || looksLikeCelsius(bare));
  const unit = (assumed ? usualUnit : mapped.unit) ?? undefined;
  const choices = Object.keys(units).map((unit) => `${name}:${unit}`);
  const unsettled = new Unsettled(name, [ask('unit', 'has a unit that cannot be told', choices)]);

  const read = (cell: Cell) => {
    const spelledMs = units === DURATION ? durationMs(cell) : undefined;
    if (spelledMs !== undefined) return spelledMs;
    const { digits, suffix } = splitQuantity(cell);
    const own = suffix === undefined ? undefined : unitNamed(units, suffix);
    const value = readNumber(own ? digits : cell, marks, name);
    const known = own ?? unit;
    if (!known) throw unsettled;
    return units[known]!.toBase(value);
  };
  const note = `The heading of ${where} names no unit, and it is read as Celsius; if it is not, give unit=${name}:F`;
  return { unit, read, ...(assumed && units === TEMPERATURE && { note }) };
}
