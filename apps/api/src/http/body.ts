import { InputError } from '#calibration';
import { isObject } from '#devices';
import { PayloadTooLargeException, UnsupportedMediaTypeException } from '@nestjs/common';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';

export const MAX_BODY_BYTES = 16 * 1024 * 1024;
export const MAX_ROWS = 10_000;
const MAX_DEPTH = 16;

const [QUOTE, BACKSLASH, OPEN_LIST, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from('"\\[]{}');
const utf8 = new TextDecoder('utf-8', { fatal: true });

/** Looked at before parsing, since millions of open brackets cost seconds and gigabytes to build. */
function nestsTooDeep(json: Buffer): boolean {
  let depth = 0;
  for (let i = 0; i < json.length; i++) {
    const byte = json[i];
    if (byte === QUOTE) {
      for (i++; i < json.length && json[i] !== QUOTE; i++) if (json[i] === BACKSLASH) i++;
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth--;
    else if ((byte === OPEN_LIST || byte === OPEN_OBJECT) && ++depth > MAX_DEPTH) return true;
  }
  return false;
}

function parseJson(body: Buffer): unknown {
  if (body.length === 0) return undefined;
  if (nestsTooDeep(body)) throw new InputError('body', `nests deeper than ${MAX_DEPTH} levels`);
  try {
    return JSON.parse(utf8.decode(body));
  } catch (error) {
    throw new InputError('body', `is not JSON in UTF-8: ${(error as Error).message}`);
  }
}

function isGzipped({ headers }: FastifyRequest): boolean {
  const coding = headers['content-encoding']?.toLowerCase() ?? 'identity';
  if (coding === 'gzip' || coding === 'x-gzip') return true;
  if (coding === 'identity') return false;
  throw new UnsupportedMediaTypeException('The only Content-Encoding that is read is gzip');
}

async function gunzipped(body: Buffer): Promise<Buffer> {
  try {
    return await promisify(gunzip)(body, { maxOutputLength: MAX_BODY_BYTES });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE')
      throw new PayloadTooLargeException(`The body unpacks to more than ${MAX_BODY_BYTES / 2 ** 20} MiB`);
    throw new InputError('body', `is damaged gzip: ${(error as Error).message}`);
  }
}

/** JSON is parsed. Any other body stays a Buffer, gzipped or not, for the routes that take files. */
export function readBodies(fastify: FastifyInstance): void {
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser(
    'application/json',
    { parseAs: 'buffer' },
    async (request: FastifyRequest, body: Buffer) =>
      parseJson(isGzipped(request) ? await gunzipped(body) : body),
  );
  fastify.addContentTypeParser('*', { parseAs: 'buffer' }, (_request, body, done) => done(null, body));
}

export function refuseFile(body: unknown): void {
  if (Buffer.isBuffer(body))
    throw new UnsupportedMediaTypeException('Send JSON, with the header "Content-Type: application/json"');
}

function limitRows<Row>(rows: Row[]): Row[] {
  if (rows.length > MAX_ROWS)
    throw new PayloadTooLargeException(`A request takes ${MAX_ROWS} rows at most: send several`);
  return rows;
}

/** The list in a body such as `{"samples":[...]}`. Its rows are checked one by one, so that a bad one costs no other. */
export function rowsOf(body: unknown, field: string): unknown[] {
  refuseFile(body);
  const rows = isObject(body) ? body[field] : undefined;
  if (!Array.isArray(rows))
    throw new InputError(field, `must be a list, in a body of the form {"${field}":[...]}`);
  return limitRows(rows as unknown[]);
}
