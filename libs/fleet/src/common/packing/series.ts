// A list of decimal numbers along a smooth curve, such as a trim table. Its digits are replaced by their differences
// for as long as that makes them smaller. The first byte is 8 * that count + the decimal places. Each number follows as
// a zigzag varint of half bytes, low half first: three bits of the number, and a fourth that says that more follow.
import type { ByteReader, ByteWriter } from './bytes.js';

export const SCALES = [1, 10, 100, 1e3, 1e4, 1e5, 1e6];
const MOST_ORDER = 4;
/** Each differencing may double a number, and the last result must fit 31 bits with its sign. */
const MOST_DIGITS = 2 ** (30 - MOST_ORDER);

let digits = new Int32Array(256);
let differences = new Int32Array(256);

const folded = (whole: number) => (whole << 1) ^ (whole >> 31);
/** Up to three bits take one half byte, so making them fewer gains nothing. */
const bitsOf = (whole: number) => 32 - Math.clz32(folded(whole) | 7);

/** Fills `digits` and gives their decimal places, or -1 if no number of places is exact. */
function findDigits(values: readonly unknown[]): number {
  let places = 0;
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (typeof value !== 'number') return -1;
    const whole = Math.round(value * SCALES[places]!);
    if (!(Math.abs(whole) < MOST_DIGITS)) return -1;
    if (whole / SCALES[places]! === value) digits[i] = whole;
    else if (++places < SCALES.length) i = -1;
    else return -1;
  }
  return places;
}

/** Differences `digits` while that helps, and gives how often. Each time, one more of the first stays as it is. */
function difference(count: number): number {
  for (let order = 0; order < MOST_ORDER; order++) {
    let savedBits = 0;
    for (let i = 0; i < count; i++) {
      differences[i] = i > order ? digits[i]! - digits[i - 1]! : digits[i]!;
      savedBits += bitsOf(digits[i]!) - bitsOf(differences[i]!);
    }
    if (savedBits <= 0) return order;
    const smaller = differences;
    differences = digits;
    digits = smaller;
  }
  return MOST_ORDER;
}

/** Writes nothing and gives false unless all the values are decimals that it can hold exactly. */
export function writeSeries(writer: ByteWriter, values: readonly unknown[]): boolean {
  const count = values.length;
  if (count > digits.length) [digits, differences] = [new Int32Array(count), new Int32Array(count)];
  const places = findDigits(values);
  if (places < 0) return false;
  writer.byte(8 * difference(count) + places);
  writer.reserve(6 * count);
  const { bytes } = writer;
  let half = 2 * writer.at;
  for (let i = 0; i < count; i++) {
    let rest = folded(digits[i]!);
    do {
      const part = (rest & 7) | (rest > 7 ? 8 : 0);
      bytes[half >> 1] = half & 1 ? bytes[half >> 1]! | (part << 4) : part;
      half++;
    } while ((rest >>>= 3) > 0);
  }
  writer.at = (half + 1) >> 1;
  return true;
}

export function readSeries(reader: ByteReader, count: number): number[] {
  const head = reader.byte();
  const values: number[] = [];
  for (let half = 0, byte = 0, whole = 0, shift = 0; values.length < count; half++) {
    byte = half & 1 ? byte >> 4 : reader.byte();
    whole |= (byte & 7) << shift;
    shift += 3;
    if (byte & 8) continue;
    values.push((whole >>> 1) ^ -(whole & 1));
    whole = shift = 0;
  }
  for (let order = head >> 3; order > 0; order--)
    for (let i = order; i < count; i++) values[i]! += values[i - 1]!;
  const scale = SCALES[head & 7]!;
  return scale === 1 ? values : values.map((whole) => whole / scale);
}
