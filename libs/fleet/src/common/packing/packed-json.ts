// The stored form of updates, calibrations and the service's audit messages. Unpacking plain data gives exactly what
// JSON.parse(JSON.stringify(value)) gives, in the same order of keys. A value is a tag and what that tag says follows.
import { groupBy } from '#calibration';
import { ByteReader, ByteWriter, unzigzag, zigzag } from './bytes.js';
import { readSeries, SCALES, writeSeries } from './series.js';
import { PHRASES, SHAPES, WORDS } from './vocabulary.js';

const NULL = 0;
const FALSE = 1;
const TRUE = 2;
/** Eight bytes, or the place of an equal one among the value's earlier floats. */
const FLOAT = 3;
const SAME_FLOAT = 4;
/** UTF-8 in which a control character stands for a phrase. */
const TEXT = 5;
/** As JSON, for text that has control characters of its own, or half a surrogate pair. */
const QUOTED_TEXT = 6;
/** The digits of an ISO time's date and of its time of day, as two varints. */
const TIME = 7;
/** These two begin with their count. */
const LIST = 8;
const SERIES = 9;
/** The count of its keys, the keys, and their values. */
const OBJECT = 10;
/** Objects that have the same keys: their count, and one object of lists. */
const COLUMNS = 11;
/** Plus the decimal places. The digits follow as a zigzag varint. */
const DECIMAL = 16;
/** Plus the word's place. */
const WORD = 32;
/** Plus the place of an object's keys. Its values follow. */
const SHAPE = 192;

type Fields = Record<string, unknown>;

const WORD_TAGS = new Map(WORDS.map((word, place) => [word, WORD + place]));
const SHAPES_BY_FIRST_KEY = groupBy(
  SHAPES.map((keys, place) => ({ keys, tag: SHAPE + place })),
  ({ keys }) => keys[0],
);
const PHRASE_CODES = new Map(PHRASES.map((phrase, place) => [phrase, String.fromCharCode(place)]));
const ANY_PHRASE = new RegExp(PHRASES.map((phrase) => phrase.replace(/\W/g, '\\$&')).join('|'), 'g');
const ANY_CODE = /[^ -\uffff]/g;
const NEEDS_QUOTES = /[\p{Cc}\p{Cs}]/u;
const ISO_TIME = /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$/;

const isFields = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function keysOf(fields: Fields): string[] {
  const keys = [];
  for (const key in fields) if (fields[key] !== undefined) keys.push(key);
  return keys;
}

function digitsIn(text: string, from: number, to: number): number {
  let whole = 0;
  for (let i = from; i < to; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit >= 0 && digit <= 9) whole = 10 * whole + digit;
  }
  return whole;
}

/** The rows' keys and a list for each, if all the rows have the same keys in the same order. */
function columnsOf(rows: readonly unknown[]): { keys: string[]; lists: unknown[][] } | undefined {
  const [first] = rows;
  if (rows.length < 2 || !isFields(first)) return undefined;
  const keys = keysOf(first);
  const lists = keys.map(() => new Array<unknown>(rows.length));
  for (let place = 0; place < rows.length; place++) {
    const row = rows[place];
    if (!isFields(row)) return undefined;
    let column = 0;
    for (const key in row) {
      const value = row[key];
      if (value === undefined) continue;
      if (key !== keys[column]) return undefined;
      lists[column++]![place] = value;
    }
    if (column < keys.length) return undefined;
  }
  return { keys, lists };
}

class Packer extends ByteWriter {
  private floats = new Map<number, number>();

  pack(value: unknown): Buffer {
    this.at = 0;
    if (this.floats.size > 0) this.floats = new Map();
    this.value(value);
    return this.copy();
  }

  private value(value: unknown): void {
    if (typeof value === 'string') this.string(value);
    else if (typeof value === 'number' && Number.isFinite(value)) this.number(value);
    else if (typeof value === 'boolean') this.byte(value ? TRUE : FALSE);
    else if (Array.isArray(value)) this.list(value);
    else if (isFields(value)) this.object(value);
    else this.byte(NULL);
  }

  private tagged(tag: number, whole: number): void {
    this.byte(tag);
    this.varint(whole);
  }

  private number(value: number): void {
    for (let places = 0; places < SCALES.length; places++) {
      const digits = Math.round(value * SCALES[places]!);
      if (digits / SCALES[places]! === value && Math.abs(digits) < 2 ** 48)
        return this.tagged(DECIMAL + places, zigzag(digits));
    }
    const place = this.floats.get(value);
    if (place !== undefined) return this.tagged(SAME_FLOAT, place);
    this.floats.set(value, this.floats.size);
    this.byte(FLOAT);
    this.float(value);
  }

  private string(value: string): void {
    const tag = WORD_TAGS.get(value);
    if (tag !== undefined) return this.byte(tag);
    if (ISO_TIME.test(value)) {
      this.tagged(TIME, digitsIn(value, 0, 10));
      this.varint(digitsIn(value, 11, 23));
    } else if (NEEDS_QUOTES.test(value)) {
      this.byte(QUOTED_TEXT);
      this.text(JSON.stringify(value));
    } else {
      this.byte(TEXT);
      this.text(value.replace(ANY_PHRASE, (phrase) => PHRASE_CODES.get(phrase)!));
    }
  }

  private list(values: readonly unknown[]): void {
    const columns = columnsOf(values);
    if (columns) {
      this.tagged(COLUMNS, values.length);
      this.keys(columns.keys);
      for (const list of columns.lists) this.list(list);
      return;
    }
    const tagAt = this.at;
    this.tagged(LIST, values.length);
    if (values.length > 1 && writeSeries(this, values)) this.bytes[tagAt] = SERIES;
    else for (const value of values) this.value(value);
  }

  private object(fields: Fields): void {
    this.keys(keysOf(fields));
    // Within for-in, a field is read without a search for its key.
    for (const key in fields) {
      const value = fields[key];
      if (value !== undefined) this.value(value);
    }
  }

  private keys(keys: readonly string[]): void {
    for (const shape of SHAPES_BY_FIRST_KEY.get(keys[0]) ?? [])
      if (shape.keys.length === keys.length && shape.keys.every((key, i) => key === keys[i]))
        return this.byte(shape.tag);
    this.tagged(OBJECT, keys.length);
    for (const key of keys) this.string(key);
  }
}

/** An assignment to `__proto__` would set the prototype and lose the field. */
function setField(fields: Fields, key: string, value: unknown): void {
  if (key !== '__proto__') fields[key] = value;
  else Object.defineProperty(fields, key, { value, enumerable: true, writable: true, configurable: true });
}

class Unpacker extends ByteReader {
  private readonly floats: number[] = [];

  value(): unknown {
    const tag = this.byte();
    if (tag >= WORD && tag < WORD + WORDS.length) return WORDS[tag - WORD];
    if (tag >= DECIMAL && tag < DECIMAL + SCALES.length)
      return unzigzag(this.varint()) / SCALES[tag - DECIMAL]!;
    if (tag === OBJECT || (tag >= SHAPE && tag < SHAPE + SHAPES.length)) return this.object(tag);
    switch (tag) {
      case NULL:
        return null;
      case FALSE:
      case TRUE:
        return tag === TRUE;
      case FLOAT:
        return this.floats[this.floats.push(this.float()) - 1];
      case SAME_FLOAT:
        return this.floats[this.varint()];
      case TEXT:
        return this.text().replace(ANY_CODE, (code) => PHRASES[code.charCodeAt(0)]!);
      case QUOTED_TEXT:
        return JSON.parse(this.text());
      case TIME:
        return this.time();
      case LIST:
        return this.list(this.varint());
      case SERIES:
        return readSeries(this, this.varint());
      case COLUMNS:
        return this.rows(this.varint());
      default:
        throw new RangeError(`A packed value has the unknown tag ${tag}`);
    }
  }

  private time(): string {
    const day = String(this.varint()).padStart(8, '0');
    const time = String(this.varint()).padStart(9, '0');
    const clock = `${time.slice(0, 2)}:${time.slice(2, 4)}:${time.slice(4, 6)}.${time.slice(6)}`;
    return `${day.slice(0, 4)}-${day.slice(4, 6)}-${day.slice(6)}T${clock}Z`;
  }

  private list(count: number): unknown[] {
    const values = [];
    while (values.length < count) values.push(this.value());
    return values;
  }

  private keys(tag: number): string[] {
    return SHAPES[tag - SHAPE] ?? (this.list(this.varint()) as string[]);
  }

  private object(tag: number): Fields {
    const fields = {};
    for (const key of this.keys(tag)) setField(fields, key, this.value());
    return fields;
  }

  private rows(count: number): Fields[] {
    const rows: Fields[] = [];
    while (rows.length < count) rows.push({});
    for (const key of this.keys(this.byte())) {
      const values = this.value() as unknown[];
      for (let place = 0; place < count; place++) setField(rows[place]!, key, values[place]);
    }
    return rows;
  }
}

const packer = new Packer();

export function packJson(value: unknown): Buffer {
  return packer.pack(value);
}

export function unpackJson(packed: Buffer): unknown {
  return new Unpacker(packed).value();
}
