import type { LoggerService } from '@nestjs/common';
import { pino, type Logger } from 'pino';
import type { ServiceConfig } from './config.js';

/** Injection token of the `Log`. */
export const LOG = Symbol('Log');
export type Log = Logger;

/** JSON lines on stderr, which leaves stdout to what a command prints for its user. */
export function createLog({ logLevel }: ServiceConfig): Log {
  // A failed query carries its parameters, which may be key hashes, secrets or a megabyte of samples.
  return pino({ level: logLevel, redact: { paths: ['err.parameters'], remove: true } }, process.stderr);
}

/** Nest's own messages, with its start-up chatter turned down to debug. */
export function nestLogger(log: Log): LoggerService {
  return {
    log: (message: unknown) => log.debug(message),
    warn: (message: unknown) => log.warn(message),
    error: (message: unknown, stack?: unknown) => log.error({ stack }, String(message)),
  };
}
