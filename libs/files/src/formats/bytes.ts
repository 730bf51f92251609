import { InputError } from '#calibration';
import { pipeline, Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { TooLargeError } from '../questions.js';

export type Bytes = AsyncIterable<Buffer>;

const CHUNK_BYTES = 64 * 1024;
const SIGNATURE_BYTES = 512;
/** A gzipped file may be sent with a gzip content encoding on top. */
const MAX_GZIP_LAYERS = 2;

/** Reads pieces until their lengths add up to `size`, and returns them with the rest of the stream. */
export async function lookAhead<Piece extends { length: number }>(
  stream: AsyncIterable<Piece>,
  size: number,
): Promise<{ head: Piece[]; rest: AsyncIterable<Piece>; ended: boolean }> {
  const iterator = stream[Symbol.asyncIterator]();
  const rest = { [Symbol.asyncIterator]: () => iterator };
  const head: Piece[] = [];
  for (let taken = 0; taken < size; taken += head.at(-1)!.length) {
    const next = await iterator.next();
    if (next.done) return { head, rest, ended: true };
    head.push(next.value);
  }
  return { head, rest, ended: false };
}

export async function* joined<Piece>(
  head: Iterable<Piece>,
  rest: AsyncIterable<Piece>,
): AsyncGenerator<Piece> {
  yield* head;
  yield* rest;
}

/** Splits a buffer into chunks, yielding to the event loop between them so that other requests can run. */
export async function* chunksOf(file: Buffer): Bytes {
  for (let start = 0; start < file.length; start += CHUNK_BYTES) {
    if (start > 0) await new Promise(setImmediate);
    yield file.subarray(start, start + CHUNK_BYTES);
  }
}

export function tooLarge(maxBytes: number): TooLargeError {
  return new TooLargeError(`The file unpacks to more than ${maxBytes / 2 ** 20} MiB: split it`);
}

/** Passes bytes on, and reports the running total after each chunk. */
export async function* counted(bytes: Bytes, onCount: (totalBytes: number) => void): Bytes {
  let totalBytes = 0;
  for await (const chunk of bytes) {
    onCount((totalBytes += chunk.length));
    yield chunk;
  }
}

export function limited(bytes: Bytes, maxBytes: number): Bytes {
  return counted(bytes, (totalBytes) => {
    if (totalBytes > maxBytes) throw tooLarge(maxBytes);
  });
}

async function* gunzipped(bytes: Bytes): Bytes {
  try {
    // The callback can be empty: an error in either stream is thrown by the iteration.
    yield* pipeline(bytes, createGunzip({ chunkSize: CHUNK_BYTES }), () => {});
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code?.startsWith('Z_') ? new InputError('file', `is damaged gzip: ${message}`) : error;
  }
}

/** Unpacks a file and discards the output. This finds an oversized or damaged file far sooner than parsing does. */
export async function checkPacking(file: Buffer, maxBytes: number): Promise<void> {
  const { bytes } = await unpack(chunksOf(file), maxBytes);
  await finished(Readable.from(bytes).resume());
}

/** The file without its gzip, if it has any, and its first bytes, which tell its format. */
export async function unpack(packed: Bytes, maxBytes: number): Promise<{ start: Buffer; bytes: Bytes }> {
  for (let layers = 0, stream = packed; ; layers++) {
    const { head, rest } = await lookAhead(limited(stream, maxBytes), SIGNATURE_BYTES);
    const first = Buffer.concat(head);
    const bytes = joined([first], rest);
    if (first[0] !== 0x1f || first[1] !== 0x8b || layers === MAX_GZIP_LAYERS)
      return { start: first.subarray(0, SIGNATURE_BYTES), bytes };
    stream = gunzipped(bytes);
  }
}
