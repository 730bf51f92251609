// The stored form of samples. Each is its time (six bytes, big-endian milliseconds since 1970), its readings, and a
// zero byte, so packed samples can be joined as they are. A reading is a tag, 8 * field + form, and a value. Forms 0
// to 6 are the value's decimal places, with its digits as a zigzag varint; form 7 is a float64. Nothing is rounded.
// The value of `registers` is their count. Each follows as its name's length, its ASCII name, and a zigzag varint.
import type { Reading, TimedReadings } from './readings.js';
import { REGISTER_LIMITS, type RegisterValues } from './register-values.js';

type Value = NonNullable<TimedReadings[Reading]>;

/** A field's number is its place here, and a choice is stored as its place in the list: add only at the ends. */
const FIELDS: Record<Reading, readonly Value[] | null> = {
  tempC: null,
  offsetMs: null,
  adc: null,
  vdd: null,
  refTempC: null,
  errorPpm: null,
  stepMs: null,
  clockReset: [false, true],
  configVersion: null,
  tsVolts: null,
  chargerZone: ['cold', 'cool', 'normal', 'warm', 'hot'],
  roundTripMs: null,
  clockStatus: ['invalid', 'doubtful'],
  registers: null,
  stepIsExact: [false, true],
};

const BY_NUMBER = Object.entries(FIELDS).map(([name, choices], i) => ({ name, choices, tag: 8 * (i + 1) }));
const BY_NAME = new Map(BY_NUMBER.map((field) => [field.name, field]));

const SCALES = [1, 10, 100, 1e3, 1e4, 1e5, 1e6];
const FLOAT = 7;
const TIME_BYTES = 6;
const MOST_BYTES = TIME_BYTES + 9 * BY_NUMBER.length + 1;
const MOST_REGISTER_BYTES = REGISTER_LIMITS.count * (1 + REGISTER_LIMITS.nameChars + 8);
const REGISTERS = BY_NAME.get('registers')!;

/** Writes a whole number and gives the place after it. Bit operators would stop at 32 bits. */
function writeDigits(bytes: Buffer, at: number, digits: number): number {
  let rest = digits < 0 ? -2 * digits - 1 : 2 * digits;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes[at++] = 128 + (rest % 128);
  bytes[at++] = rest;
  return at;
}

function writeReading(bytes: Buffer, at: number, tag: number, value: number): number {
  for (let places = 0; places < FLOAT; places++) {
    const digits = Math.round(value * SCALES[places]!);
    if (digits / SCALES[places]! !== value || Math.abs(digits) >= 2 ** 48) continue;
    bytes[at] = tag + places;
    return writeDigits(bytes, at + 1, digits);
  }
  bytes[at] = tag + FLOAT;
  return bytes.writeDoubleBE(value, at + 1);
}

function writeRegisters(bytes: Buffer, at: number, registers: RegisterValues): number {
  const entries = Object.entries(registers);
  at = writeReading(bytes, at, REGISTERS.tag, entries.length);
  for (const [name, value] of entries) {
    bytes[at++] = name.length;
    at = writeDigits(bytes, at + bytes.write(name, at, 'latin1'), value);
  }
  return at;
}

export function packSamples(samples: readonly TimedReadings[]): Uint8Array {
  const sizeWithRegisters = samples.length * (MOST_BYTES + MOST_REGISTER_BYTES);
  let bytes = Buffer.allocUnsafe(samples.length * MOST_BYTES);
  let at = 0;
  for (const sample of samples) {
    at = bytes.writeUIntBE(sample.atMs, at, TIME_BYTES);
    for (const name in sample) {
      const field = BY_NAME.get(name);
      const value = sample[name as Reading];
      if (!field || value === undefined) continue;
      if (typeof value === 'object') {
        // Few samples carry registers, so room is made only when the first of them comes.
        if (bytes.length < sizeWithRegisters)
          bytes = Buffer.concat([bytes.subarray(0, at)], sizeWithRegisters);
        at = writeRegisters(bytes, at, value);
      } else at = writeReading(bytes, at, field.tag, field.choices?.indexOf(value) ?? (value as number));
    }
    bytes[at++] = 0;
  }
  return bytes.subarray(0, at);
}

function forEachSample(packed: Uint8Array, take: (sample: TimedReadings) => void): void {
  const bytes = Buffer.from(packed.buffer, packed.byteOffset, packed.length);
  let at = 0;
  function readValue(form: number): number {
    if (form === FLOAT) return bytes.readDoubleBE((at += 8) - 8);
    let zigzag = 0;
    for (let weight = 1, more = true; more; weight *= 128) {
      const byte = bytes.readUInt8(at++);
      zigzag += (byte % 128) * weight;
      more = byte >= 128;
    }
    return (zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2) / SCALES[form]!;
  }
  function readRegister(): [string, number] {
    const length = bytes.readUInt8(at++);
    return [bytes.toString('latin1', at, (at += length)), readValue(0)];
  }

  while (at < bytes.length) {
    const sample: TimedReadings & Record<string, unknown> = { atMs: bytes.readUIntBE(at, TIME_BYTES) };
    at += TIME_BYTES;
    for (let tag; (tag = bytes.readUInt8(at++)) !== 0;) {
      const field = BY_NUMBER[(tag >> 3) - 1];
      if (!field) throw new Error(`A stored sample has the unknown field ${tag >> 3}`);
      const value = readValue(tag & 7);
      if (field === REGISTERS)
        sample.registers = Object.fromEntries(Array.from({ length: value }, readRegister));
      else sample[field.name] = field.choices ? field.choices[value] : value;
    }
    take(sample);
  }
}

export function unpackSamples(bytes: Uint8Array): TimedReadings[] {
  const samples: TimedReadings[] = [];
  forEachSample(bytes, (sample) => samples.push(sample));
  return samples;
}

/** Whole blocks of samples, and the span that is wanted of them. `fromMs` is included and `toMs` is not. */
export interface PackedSpan {
  bytes: Uint8Array;
  fromMs: number;
  toMs: number;
}

/** Converts each sample as it is read, so that a long span is not in memory twice. */
export function unpackSpan<Sample>(
  { bytes, fromMs, toMs }: PackedSpan,
  convert: (sample: TimedReadings) => Sample,
): Sample[] {
  const samples: Sample[] = [];
  forEachSample(bytes, (sample) => {
    if (sample.atMs >= fromMs && sample.atMs < toMs) samples.push(convert(sample));
  });
  return samples;
}
