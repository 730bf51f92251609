import { InputError } from '#calibration';
import iconv from 'iconv-lite';
import { isUtf8 } from 'node:buffer';
import { joined, lookAhead, type Bytes } from './bytes.js';
import { MAX_LINE_CHARS } from './row.js';

const [LF, CR] = [0x0a, 0x0d];
const MARKS = { 'utf-8': 'efbbbf', 'utf-32le': 'fffe0000', 'utf-16le': 'fffe', 'utf-16be': 'feff' };
const LINE_END = /\r\n|\n|\r/;
/** Signs that a line read as Latin-1 is not Windows-1252: a run of high bytes, an unassigned byte, or UTF-8. */
const NOT_WESTERN = /[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[\xc2-\xc5][\x80-\xbf]/;
/** Byte-order marks of files that were joined, the padding of fixed-width exports, and the end mark of DOS. */
// eslint-disable-next-line no-control-regex
const UNSEEN = /^\uFEFF+|[\0\x1a]/gm;

/** The encoding that a byte-order mark names, or else UTF-16 if every second byte is mostly zero. */
function evidentEncoding(start: Buffer): string | undefined {
  const [marked] =
    Object.entries(MARKS).find(([, mark]) => start.toString('hex', 0, 4).startsWith(mark)) ?? [];
  if (marked) return marked;
  const mostlyZero = (place: number) =>
    start.filter((byte, i) => byte === 0 && i % 2 === place).length > start.length / 3;
  if (mostlyZero(0) !== mostlyZero(1)) return mostlyZero(1) ? 'utf-16le' : 'utf-16be';
  return undefined;
}

async function* asUtf8(bytes: Bytes, encoding: string): Bytes {
  const decoder = iconv.getDecoder(encoding);
  for await (const chunk of bytes) yield Buffer.from(decoder.write(chunk));
  yield Buffer.from(decoder.end() ?? '');
}

/** Cuts chunks at line ends. To bound memory, an overlong line loses its middle, but is still too long to pass. */
async function* wholeLines(bytes: Bytes): Bytes {
  let carried: Buffer = Buffer.alloc(0);
  for await (const chunk of bytes) {
    // A CR in the last place may be half of a CR LF.
    const end = 1 + Math.max(chunk.lastIndexOf(LF), chunk.subarray(0, -1).lastIndexOf(CR));
    if (end > 0) {
      yield Buffer.concat([carried, chunk.subarray(0, end)]);
      carried = chunk.subarray(end);
    } else if (carried.length <= 4 * MAX_LINE_CHARS) carried = Buffer.concat([carried, chunk]);
  }
  if (carried.length > 0) yield carried;
}

/** A text file's lines. */
export class Lines implements AsyncIterable<string[]> {
  /** The encoding as detected from the lines read so far. */
  encoding: string;
  /** Whether the lines read so far end with a line break. */
  isEnded = true;
  private utf8: Bytes;
  private readonly mayBeWestern: boolean;

  constructor(bytes: Bytes, start: Buffer, stated?: string) {
    const known = evidentEncoding(start) ?? stated;
    const controls = start.filter(
      (byte) => byte < 0x20 && !'\0\t\n\r\f\x1a\x1b'.includes(String.fromCharCode(byte)),
    );
    if (!known && (controls.length > start.length / 30 || start.toString('latin1', 0, 5) === '%PDF-'))
      throw new InputError('file', 'is not CSV, TSV, JSON or xlsx');
    this.encoding = known ?? 'utf-8';
    this.mayBeWestern = !known;
    this.utf8 = this.encoding === 'utf-8' ? bytes : asUtf8(bytes, this.encoding);
  }

  /** The start of the text, which stays to be read. */
  async opening(): Promise<string> {
    const { head, rest } = await lookAhead(this.utf8, MAX_LINE_CHARS);
    this.utf8 = joined(head, rest);
    return Buffer.concat(head).toString('utf8', 0, MAX_LINE_CHARS);
  }

  /** The text in pieces that are cut anywhere, for a format whose lines may be of any length. */
  async *pieces(): AsyncGenerator<string> {
    const decoder = iconv.getDecoder('utf-8');
    for await (const chunk of this.utf8) yield decoder.write(chunk);
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<string[]> {
    for await (const piece of wholeLines(this.utf8)) {
      const text = !this.mayBeWestern || isUtf8(piece) ? piece.toString() : this.lineByLine(piece);
      const lines = text.replace(UNSEEN, '').split(LINE_END);
      this.isEnded = lines.at(-1) === '';
      if (this.isEnded) lines.pop();
      yield lines;
    }
  }

  /** A line that is neither UTF-8 nor Western keeps replacement characters, for which its text cells are refused. */
  private lineByLine(piece: Buffer): string {
    return piece.toString('latin1').replace(/[^\r\n]+/g, (line) => {
      const bytes = Buffer.from(line, 'latin1');
      if (isUtf8(bytes) || NOT_WESTERN.test(line)) return bytes.toString();
      this.encoding = 'windows-1252';
      return iconv.decode(bytes, this.encoding);
    });
  }
}
