// Parses JSON a piece at a time. One call of JSON.parse on 16 MiB can take seconds and hundreds of megabytes, and
// nothing can stop it: in a thread that meets its memory limit, it ends the whole process.
import { InputError } from '#calibration';
import { TooLargeError } from '#files';
import { setImmediate as letOthersRun } from 'node:timers/promises';

export const MAX_ROWS = 10_000;
const MAX_DEPTH = 16;
const PIECE_BYTES = 64 * 1024;
/** How much is scanned before other requests get a turn. */
const SLICE_BYTES = 256 * 1024;
/** No route takes a longer list. One entry more is kept, so that its check still refuses the list. */
export const LONGEST_LIST = 20_000;
/** What a parsed body may take, as estimated from what it holds. */
const MEMORY = { maxBytes: 96 * 2 ** 20, perValue: 16, perContainer: 64, perKeyOfLargeObject: 256 };

const [QUOTE, BACKSLASH, COMMA, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\,[]{}');
const BLANKS = new Set(Buffer.from(' \t\r\n'));
const BYTE_ORDER_MARK = Buffer.from('\uFEFF');
const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Whole entries of a list or an object, with the commas between them. */
interface Piece {
  text: Buffer;
  /** It is one entry, and too large to parse at once. */
  isLarge: boolean;
  memoryBytes: number;
}

const notJson = (cause: string) => new InputError('body', `is not JSON in UTF-8: ${cause}`);

function trimmed(text: Buffer): Buffer {
  let [start, end] = [0, text.length];
  while (BLANKS.has(text[start]!)) start++;
  while (end > start && BLANKS.has(text[end - 1]!)) end--;
  return text.subarray(start, end);
}

/** Where the string that opens at `start` is closed. */
function endOfString(text: Buffer, start: number): number {
  let i = start + 1;
  while (i < text.length && text[i] !== QUOTE) i += text[i] === BACKSLASH ? 2 : 1;
  return i;
}

/** Follows the brackets of entries that lie inside `outerDepth` others. */
class Scanner {
  at = 0;
  memoryBytes = 0;
  private depth = 0;

  constructor(
    private readonly text: Buffer,
    private readonly outerDepth: number,
  ) {}

  /** Moves to the end of the entry, and tells whether it got there before `limit`. */
  reachesEnd(limit: number): boolean {
    const { text } = this;
    let { at, depth, memoryBytes } = this;
    for (const end = Math.min(limit, text.length); at < end; at++) {
      const byte = text[at];
      if (byte === QUOTE) at = endOfString(text, at);
      else if (byte === COMMA) {
        memoryBytes += MEMORY.perValue;
        if (depth === 0) break;
      } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth--;
      else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
        memoryBytes += MEMORY.perContainer;
        if (++depth + this.outerDepth > MAX_DEPTH)
          throw new InputError('body', `nests deeper than ${MAX_DEPTH} levels`);
      }
    }
    this.at = Math.min(at, text.length);
    this.depth = depth;
    this.memoryBytes = memoryBytes;
    return at < limit || at >= text.length;
  }
}

/** Cuts what lies between a pair of brackets at some of its commas. */
async function* piecesOf(text: Buffer, depth: number): AsyncGenerator<Piece> {
  const scanner = new Scanner(text, depth);
  let cut = { at: 0, memoryBytes: 0 };
  const upTo = (end: number, memoryBytes: number, isLarge: boolean): Piece => {
    const piece = { text: text.subarray(cut.at, end), isLarge, memoryBytes: memoryBytes - cut.memoryBytes };
    cut = { at: end + 1, memoryBytes };
    return piece;
  };
  for (let pauseAt = SLICE_BYTES; scanner.at <= text.length; scanner.at++) {
    const { at: start, memoryBytes: before } = scanner;
    while (!scanner.reachesEnd(pauseAt)) {
      await letOthersRun();
      pauseAt = scanner.at + SLICE_BYTES;
    }
    const { at: end, memoryBytes } = scanner;
    const isLarge = end - start > PIECE_BYTES;
    if (isLarge && start > cut.at) yield upTo(start - 1, before, false);
    if (end - cut.at > PIECE_BYTES || end === text.length) yield upTo(end, memoryBytes, isLarge);
  }
}

class Parser {
  private memoryBytes = 0;

  constructor(private readonly body: Buffer) {}

  /** The whole body, without a byte-order mark and blanks. */
  get text(): Buffer {
    const { body } = this;
    return trimmed(body.subarray(body.subarray(0, 3).equals(BYTE_ORDER_MARK) ? 3 : 0));
  }

  async value(text: Buffer, depth: number, isKept = true): Promise<unknown> {
    const isContainer = text[0] === OPEN_LIST || text[0] === OPEN_OBJECT;
    if (!isContainer || text.length <= PIECE_BYTES) {
      if (isContainer) new Scanner(text, depth).reachesEnd(Infinity);
      return this.parsed(text);
    }
    if (text[0] === OPEN_LIST) {
      const list: unknown[] = [];
      for await (const entries of this.entries(text, depth, () => isKept && list.length <= LONGEST_LIST))
        for (const entry of entries.slice(0, LONGEST_LIST + 1 - list.length)) if (isKept) list.push(entry);
      return list;
    }
    const object = {};
    for await (const members of this.entries(text, depth, () => isKept)) {
      if (!isKept) continue;
      this.spend(members.length * MEMORY.perKeyOfLargeObject);
      // Not by assignment, which would take `__proto__` for the prototype.
      for (const [key, value] of members as [string, unknown][])
        Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
    }
    return object;
  }

  /** The entries of a list whose reader keeps none of them. */
  async *rows(text: Buffer): AsyncGenerator<unknown[]> {
    for await (const entries of this.entries(text, 0, () => true)) {
      yield entries;
      this.memoryBytes = 0;
    }
  }

  /** A large list's entries, or a large object's as pairs, some at a time. Only those that are kept cost memory. */
  private async *entries(text: Buffer, depth: number, isKept: () => boolean): AsyncGenerator<unknown[]> {
    const isList = text[0] === OPEN_LIST;
    if (depth >= MAX_DEPTH) throw new InputError('body', `nests deeper than ${MAX_DEPTH} levels`);
    const inside = trimmed(text.subarray(1, -1));
    const isClosed = text.at(-1) === (isList ? CLOSE_LIST : CLOSE_OBJECT);
    for await (const piece of inside.length > 0 ? piecesOf(inside, depth + 1) : []) {
      const entries = trimmed(piece.text);
      if (entries.length === 0) throw notJson(`a comma is out of place at byte ${this.placeOf(entries)}`);
      if (piece.isLarge) {
        yield [
          await (isList
            ? this.value(entries, depth + 1, isKept())
            : this.member(entries, depth + 1, isKept())),
        ];
        continue;
      }
      if (isKept()) this.spend(piece.memoryBytes);
      yield isList
        ? (this.parsed(entries, '[]') as unknown[])
        : Object.entries(this.parsed(entries, '{}') as object);
    }
    if (!isClosed) throw notJson(`the bracket at byte ${this.placeOf(text)} is not closed`);
  }

  private async member(text: Buffer, depth: number, isKept: boolean): Promise<[string, unknown]> {
    const keyEnd = endOfString(text, 0) + 1;
    const rest = trimmed(text.subarray(keyEnd));
    if (text[0] !== QUOTE || rest.toString('latin1', 0, 1) !== ':')
      throw notJson(`a name and a colon must come at byte ${this.placeOf(text)}`);
    const key = this.parsed(text.subarray(0, keyEnd)) as string;
    return [key, await this.value(trimmed(rest.subarray(1)), depth, isKept)];
  }

  private parsed(text: Buffer, [open = '', close = '']: string = ''): unknown {
    try {
      return JSON.parse(open + utf8.decode(text) + close);
    } catch (error) {
      const place = this.placeOf(text) - open.length;
      throw notJson(
        (error as Error).message.replace(/(?<=position )(\d+).*/, (_, at) => `${place + Number(at)}`),
      );
    }
  }

  private placeOf(text: Buffer): number {
    return text.byteOffset - this.body.byteOffset;
  }

  private spend(bytes: number): void {
    if ((this.memoryBytes += bytes) > MEMORY.maxBytes)
      throw new TooLargeError(
        'The body holds so many values that it needs more memory than a request may have: send several',
      );
  }
}

/** What `JSON.parse` gives, except that a large body's lists end one entry after `LONGEST_LIST`. */
export function parseJson(body: Buffer): Promise<unknown> {
  const parser = new Parser(body);
  return parser.value(parser.text, 0);
}

/** For a route that takes a list of any length as a file: the list as compact JSON. Any other body is parsed. */
export async function parseJsonFile(body: Buffer): Promise<unknown> {
  const parser = new Parser(body);
  const { text } = parser;
  if (text[0] !== OPEN_LIST) return parser.value(text, 0);
  const pieces = [];
  for await (const entries of parser.rows(text))
    pieces.push(Buffer.from((pieces.length > 0 ? ',' : '') + JSON.stringify(entries).slice(1, -1)));
  return Buffer.concat([Buffer.from('['), ...pieces, Buffer.from(']')]);
}

/** Bytes that have crossed to a thread are no longer a Buffer. This copies nothing. */
export const asBuffer = ({ buffer, byteOffset, length }: Uint8Array) =>
  Buffer.from(buffer, byteOffset, length);
