import { InputError } from '#calibration';

export type Range = readonly [low: number, high: number];

export const BYTE: Range = [0, 0xff];
export const WORD: Range = [0, 0xffff];
export const INT8: Range = [-128, 127];
export const INT16: Range = [-(2 ** 15), 2 ** 15 - 1];
export const INT32: Range = [-(2 ** 31), 2 ** 31 - 1];

const MAX_VARINT_BYTES = 7;

export function within(field: string, value: number, [low, high]: Range): number {
  if (Number.isInteger(value) && value >= low && value <= high) return value;
  throw new InputError(field, `must be a whole number from ${low} to ${high}, not ${value}`);
}

// Words are little-endian. A varint has seven bits a byte, lowest first, with the top bit set on all but the
// last. A signed varint counts 0, -1, 1, -2 and so on. These avoid bit operators, which stop at 32 bits.

export const word = (value: number): number[] => [value % 256, Math.floor(value / 256)];

export function varint(value: number): number[] {
  return value < 128 ? [value] : [128 + (value % 128), ...varint(Math.floor(value / 128))];
}

export const signedVarint = (value: number): number[] => varint(value < 0 ? -2 * value - 1 : 2 * value);

export class ByteReader {
  private position = 0;

  constructor(
    private readonly bytes: Uint8Array,
    /** What the bytes are called in an error. */
    private readonly field: string,
  ) {}

  byte(): number {
    const byte = this.bytes[this.position++];
    if (byte === undefined) throw new InputError(this.field, 'is cut short');
    return byte;
  }

  word(): number {
    return this.byte() + 256 * this.byte();
  }

  varint(): number {
    let value = 0;
    for (let index = 0; index < MAX_VARINT_BYTES; index++) {
      const byte = this.byte();
      value += (byte % 128) * 128 ** index;
      if (byte < 128) return value;
    }
    throw new InputError(this.field, `has a number longer than ${MAX_VARINT_BYTES} bytes`);
  }

  signedVarint(): number {
    const zigzag = this.varint();
    return zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
  }

  repeat<Item>(count: number, read: () => Item): Item[] {
    return Array.from({ length: count }, read);
  }

  rest(): Uint8Array {
    return this.bytes.subarray(this.position);
  }
}
