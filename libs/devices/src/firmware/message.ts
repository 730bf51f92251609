// The body of an update, before it is cut into frames. docs/binary-forms.md gives the layout.
import { InputError } from '#calibration';
import { ByteReader, signedVarint, varint, within, word } from './bytes.js';
import {
  checkPacked,
  CONSTANTS,
  SECONDS,
  WRITES,
  type PackedConstant,
  type PackedTable,
  type PackedUpdate,
  type PackedWrite,
} from './packed-update.js';

// The first byte says what follows, in the order of its bits.
const WRITE_COUNT = 0x03;
const HAS = { shift: 0x04, period: 0x08, minRewrite: 0x10, table: 0x20, sensor: 0x40, charger: 0x80 };

export function writeMessage(update: PackedUpdate): Uint8Array {
  const { rtcWrites, shiftMs, periodS, minRewriteS, table, constants, chargerWrites } = checkPacked(update);
  let contents = rtcWrites.length;
  const bytes = rtcWrites.flatMap(writeBytes);
  const add = (flag: number, ...more: number[]): void => {
    contents |= flag;
    bytes.push(...more);
  };

  if (shiftMs !== 0) add(HAS.shift, ...signedVarint(shiftMs));
  if (periodS !== 0) add(HAS.period, ...varint(periodS));
  if (minRewriteS !== 0) add(HAS.minRewrite, ...varint(minRewriteS));
  if (table) add(HAS.table, ...tableBytes(table));
  if (constants.length > 0) add(HAS.sensor, constants.length, ...constants.flatMap(constantBytes));
  if (chargerWrites.length > 0) add(HAS.charger, chargerWrites.length, ...chargerWrites.flatMap(writeBytes));
  return Uint8Array.of(contents, ...bytes);
}

export function readMessage(bytes: Uint8Array, version: number): PackedUpdate {
  const reader = new ByteReader(bytes, 'message');
  const contents = reader.byte();
  const writes = (count: number) => reader.repeat(count, () => readWrite(reader));
  const update = {
    version,
    rtcWrites: writes(contents & WRITE_COUNT),
    shiftMs: contents & HAS.shift ? reader.signedVarint() : 0,
    periodS: contents & HAS.period ? within('periodS', reader.varint(), SECONDS) : 0,
    minRewriteS: contents & HAS.minRewrite ? within('minRewriteS', reader.varint(), SECONDS) : 0,
    ...(contents & HAS.table && { table: readTable(reader) }),
    constants: contents & HAS.sensor ? readConstants(reader) : [],
    chargerWrites:
      contents & HAS.charger ? writes(within('chargerWrites.length', reader.byte(), WRITES)) : [],
  };
  if (reader.rest().length > 0) throw new InputError('message', 'goes on beyond its end');
  return checkPacked(update);
}

function writeBytes({ address, mask, value }: PackedWrite): number[] {
  return [address, ...word(mask), ...word(value)];
}

function readWrite(reader: ByteReader): PackedWrite {
  return { address: reader.byte(), mask: reader.word(), value: reader.word() };
}

/** Neighbouring entries are close, so each is sent as its difference from the one before. */
function tableBytes({ address, mask, holdsMillihertz, startC, stepC, values }: PackedTable): number[] {
  const differences = values.flatMap((value, index) => signedVarint(value - (values[index - 1] ?? 0)));
  return [
    address,
    ...word(mask),
    Number(holdsMillihertz),
    ...signedVarint(startC),
    stepC,
    values.length,
    ...differences,
  ];
}

function readTable(reader: ByteReader): PackedTable {
  let value = 0;
  return {
    address: reader.byte(),
    mask: reader.word(),
    holdsMillihertz: within('table.holdsMillihertz', reader.byte(), [0, 1]) === 1,
    startC: reader.signedVarint(),
    stepC: reader.byte(),
    values: reader.repeat(reader.byte(), () => (value += reader.signedVarint())),
  };
}

function constantBytes({ name, values }: PackedConstant): number[] {
  const letters = [...name].map((letter) => letter.charCodeAt(0));
  const numbers = values.flatMap(({ mantissa, exponent }, index) => [
    ...signedVarint(mantissa - (values[index - 1]?.mantissa ?? 0)),
    ...signedVarint(exponent),
  ]);
  return [letters.length, ...letters, values.length, ...numbers];
}

function readConstants(reader: ByteReader): PackedConstant[] {
  return reader.repeat(within('constants.length', reader.byte(), CONSTANTS), () => {
    let mantissa = 0;
    return {
      name: String.fromCharCode(...reader.repeat(reader.byte(), () => reader.byte())),
      values: reader.repeat(reader.byte(), () => ({
        mantissa: (mantissa += reader.signedVarint()),
        exponent: reader.signedVarint(),
      })),
    };
  });
}
