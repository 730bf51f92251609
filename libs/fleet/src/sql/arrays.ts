// Array parameters in Postgres's binary form. As text, printing and parsing a batch costs as much as storing it.
import { sql, trusted, type Sql } from './sql.js';

interface ElementType {
  oid: number;
  /** Bytes of every value, or else how to turn a value into its bytes. */
  size: number | ((value: never) => Uint8Array);
  write?: (view: DataView, at: number, value: never) => void;
}

const YEAR_2000_MS = Date.UTC(2000, 0, 1);
const HEADER_BYTES = 20;

/** Whole numbers of up to 53 bits, without the cost of a BigInt. */
function writeInt64(view: DataView, at: number, value: number): void {
  const high = Math.floor(value / 2 ** 32);
  view.setInt32(at, high);
  view.setUint32(at + 4, value - high * 2 ** 32);
}

/** Microseconds since 2000, with the two extreme values standing for the infinities. */
function writeTimestamp(view: DataView, at: number, atMs: number): void {
  if (Number.isNaN(atMs)) throw new RangeError('A time is not a number');
  if (Number.isFinite(atMs)) writeInt64(view, at, Math.round((atMs - YEAR_2000_MS) * 1000));
  else view.setBigInt64(at, atMs > 0 ? 2n ** 63n - 1n : -(2n ** 63n));
}

function writeInt32(view: DataView, at: number, value: number): void {
  if ((value | 0) !== value) throw new RangeError(`${value} does not fit an int4`);
  view.setInt32(at, value);
}

const TYPES = {
  bool: { oid: 16, size: 1, write: (view, at, value: boolean) => view.setUint8(at, Number(value)) },
  int4: { oid: 23, size: 4, write: writeInt32 },
  int8: { oid: 20, size: 8, write: writeInt64 },
  float8: { oid: 701, size: 8, write: (view, at, value: number) => view.setFloat64(at, value) },
  timestamptz: { oid: 1184, size: 8, write: writeTimestamp },
  bytea: { oid: 17, size: (value: Uint8Array) => value },
  text: { oid: 25, size: (value: string) => Buffer.from(value) },
  uuid: { oid: 2950, size: (value: string) => Buffer.from(value.replaceAll('-', ''), 'hex') },
  json: { oid: 114, size: (value: unknown) => Buffer.from(JSON.stringify(value)) },
  // The first byte is the format's version.
  jsonb: { oid: 3802, size: (value: unknown) => Buffer.from(`\x01${JSON.stringify(value)}`) },
} satisfies Record<string, ElementType>;

export type ArrayType = keyof typeof TYPES;

function encode({ oid, size, write }: ElementType, values: readonly unknown[]): Buffer {
  const encoded =
    typeof size === 'function' ? values.map((value) => (value == null ? null : size(value as never))) : [];
  const mostBytes =
    typeof size === 'number'
      ? size * values.length
      : encoded.reduce((sum, bytes) => sum + (bytes?.length ?? 0), 0);
  const buffer = Buffer.allocUnsafe(HEADER_BYTES + 4 * values.length + mostBytes);
  const view = new DataView(buffer.buffer, buffer.byteOffset, buffer.length);
  // Dimensions, may hold nulls, element type, length, first index.
  [1, 1, oid, values.length, 1].forEach((word, i) => view.setInt32(4 * i, word));

  let at = HEADER_BYTES;
  for (let i = 0; i < values.length; i++) {
    const length = values[i] == null ? -1 : typeof size === 'number' ? size : encoded[i]!.length;
    view.setInt32(at, length);
    at += 4;
    if (length < 0) continue;
    if (write) write(view, at, values[i] as never);
    else buffer.set(encoded[i]!, at);
    at += length;
  }
  return buffer.subarray(0, at);
}

/** The rows, or one field of each, as a typed array parameter. Times are milliseconds since 1970; null and undefined are NULL. */
export function arrayOf<Row>(type: ArrayType, rows: readonly Row[], pick?: (row: Row) => unknown): Sql {
  return sql`${encode(TYPES[type], pick ? rows.map(pick) : rows)}::${trusted(type)}[]`;
}
