import { InputError } from '#calibration';
import { Parser } from 'htmlparser2';
import { fromBufferPromise, type Entry, type ZipFile } from 'yauzl';
import { tooLarge } from './bytes.js';

export type Attributes = Record<string, string | undefined>;

/** Called for each element, with its name stripped of any prefix. `text` is the text before the closing tag. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes): void;
  close?(name: string, text: string): void;
}

const MAX_ENTRIES = 10_000;
const MAX_DEPTH = 64;
const MAX_TAG_CHARS = 200;

const localName = (name: string) => name.slice(name.indexOf(':') + 1);

function damaged(error: unknown): never {
  if (error instanceof InputError) throw error;
  throw new InputError('file', `is a damaged workbook: ${(error as Error).message}`);
}

/** A zip file of XML parts, none of which is ever held whole. */
export class XmlArchive {
  /** How much of the current part has been read, from 0 to 1. */
  fraction = 0;
  private unpackedBytes = 0;

  private constructor(
    private readonly zip: ZipFile,
    private readonly entries: Map<string, Entry>,
    private readonly maxBytes: number,
  ) {}

  static async open(file: Buffer, maxBytes: number): Promise<XmlArchive> {
    try {
      const zip = await fromBufferPromise(file);
      if (zip.entryCount > MAX_ENTRIES) throw new Error(`it has ${zip.entryCount} parts`);
      const entries = new Map<string, Entry>();
      for await (const entry of zip.eachEntry()) entries.set(entry.fileName, entry);
      return new XmlArchive(zip, entries, maxBytes);
    } catch (error) {
      return damaged(error);
    }
  }

  sizeOf(path: string): number {
    return this.entries.get(path)?.uncompressedSize ?? 0;
  }

  /** Walks a part, pausing after each piece. A part that is absent has no elements. */
  async *walk(path: string, visitor: XmlVisitor): AsyncGenerator<void> {
    const entry = this.entries.get(path);
    if (!entry) return;
    // The declared size can be trusted: the unzipper fails on a part that exceeds it.
    if ((this.unpackedBytes += entry.uncompressedSize) > this.maxBytes) throw tooLarge(this.maxBytes);

    let [text, depth, readChars] = ['', 0, 0];
    const parser = new Parser(
      {
        onopentag(name, attributes) {
          if (++depth > MAX_DEPTH) throw new Error(`${path} nests too deep`);
          text = '';
          visitor.open?.(localName(name), attributes);
        },
        ontext: (more) => void (text += more),
        onclosetag(name) {
          depth--;
          visitor.close?.(localName(name), text);
        },
      },
      { xmlMode: true },
    );
    try {
      const stream = await this.zip.openReadStreamPromise(entry);
      for await (const piece of stream.setEncoding('utf8') as AsyncIterable<string>) {
        parser.write(piece);
        this.fraction = (readChars += piece.length) / entry.uncompressedSize;
        yield;
      }
      if (depth > 0) throw new Error(`${path} is cut short`);
    } catch (error) {
      damaged(error);
    }
  }

  /** The matches of a pattern for one short tag. This is much quicker than a walk, and does not count as one. */
  async *search(path: string, tag: RegExp): AsyncGenerator<RegExpExecArray> {
    const entry = this.entries.get(path);
    if (!entry) return;
    if (this.unpackedBytes + entry.uncompressedSize > this.maxBytes) throw tooLarge(this.maxBytes);
    let carried = '';
    try {
      const stream = await this.zip.openReadStreamPromise(entry);
      for await (const piece of stream.setEncoding('latin1') as AsyncIterable<string>) {
        const text = carried + piece;
        const end = Math.max(text.lastIndexOf('>') + 1, text.length - MAX_TAG_CHARS);
        yield* text.slice(0, end).matchAll(tag);
        carried = text.slice(end);
      }
    } catch (error) {
      damaged(error);
    }
  }

  async read(path: string, visitor: XmlVisitor): Promise<void> {
    for (const pieces = this.walk(path, visitor); !(await pieces.next()).done;);
  }

  /** The attributes of each element of one name. */
  async elements(path: string, wanted: string): Promise<Attributes[]> {
    const found: Attributes[] = [];
    await this.read(path, { open: (name, attributes) => void (name === wanted && found.push(attributes)) });
    return found;
  }
}
