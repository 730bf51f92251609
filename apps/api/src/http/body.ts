import { InputError } from '#calibration';
import { isObject } from '#devices';
import { PayloadTooLargeException, UnsupportedMediaTypeException } from '@nestjs/common';
import type { FastifyInstance, FastifyRequest } from 'fastify';
import { promisify } from 'node:util';
import { gunzip } from 'node:zlib';
import { BODY_BYTES, keepToLanes } from '../heavy/lanes.js';
import { MAX_ROWS, parseJson, parseJsonFile } from './json.js';

export { MAX_ROWS };
export const MAX_BODY_BYTES = 16 * 1024 * 1024;

const PACKED = /^(1f8b|504b0304)/;

/** What a route is given of a JSON body, if not its value. */
export type JsonAs = 'file' | 'bytes';

/** A JSON body that is left for a thread to parse. */
export class UnparsedJson {
  constructor(readonly json: Uint8Array) {}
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

const isPacked = (file: Buffer) => PACKED.test(file.toString('hex', 0, 4));

/** The size of what gzip holds, or Infinity if that is huge, packed again or cannot be told. */
async function unpackedBytes(body: Buffer): Promise<number> {
  const unpacked = await promisify(gunzip)(body, { maxOutputLength: BODY_BYTES.huge }).catch(() => undefined);
  return unpacked && !isPacked(unpacked) ? Math.max(unpacked.length, body.length) : Infinity;
}

async function readJson(request: FastifyRequest, body: Buffer): Promise<unknown> {
  const isGzip = isGzipped(request);
  await request.place?.withBody(isGzip ? await unpackedBytes(body) : body.length);
  const json = isGzip ? await gunzipped(body) : body;
  if (json.length === 0) return undefined;
  const { jsonAs } = request.routeOptions.config;
  if (jsonAs === 'bytes') return new UnparsedJson(json);
  return jsonAs === 'file' ? parseJsonFile(json) : parseJson(json);
}

async function readFile(request: FastifyRequest, body: Buffer): Promise<Buffer> {
  await request.place?.withBody(isPacked(body) ? await unpackedBytes(body) : body.length);
  return body;
}

/** JSON is parsed. Any other body stays a Buffer, gzipped or not, for the routes that take files. */
export function readBodies(fastify: FastifyInstance): void {
  keepToLanes(fastify);
  fastify.removeAllContentTypeParsers();
  fastify.addContentTypeParser('application/json', { parseAs: 'buffer' }, readJson);
  fastify.addContentTypeParser('*', { parseAs: 'buffer' }, readFile);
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

declare module 'fastify' {
  interface FastifyContextConfig {
    jsonAs?: JsonAs;
  }
}
