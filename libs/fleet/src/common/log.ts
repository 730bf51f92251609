import type { LoggerService } from '@nestjs/common';
import { pino, type DestinationStream, type Logger, type LoggerOptions } from 'pino';
import type { ServiceConfig } from './config.js';
import { isFailure, loggedError, messageOf } from './logged-error.js';

/** Injection token of the `Log`. */
export const LOG = Symbol('Log');
export type Log = Logger;

/** JSON lines on stderr, which leaves stdout to what a command prints for its user. */
export function createLog({ logLevel }: ServiceConfig, destination: DestinationStream = process.stderr): Log {
  const options: LoggerOptions = {
    level: logLevel,
    serializers: { err: (error) => loggedError(error) },
    hooks: {
      // A line with no message of its own would take the error's, which may quote a value.
      logMethod(args, write) {
        const err = (args[0] as { err?: unknown } | undefined)?.err ?? args[0];
        write.apply(this, args.length === 1 && isFailure(err) ? [args[0], messageOf(err)] : args);
      },
    },
  };
  return pino(options, destination);
}

/** Nest's own messages, with its start-up chatter turned down to debug. */
export function nestLogger(log: Log): LoggerService {
  return {
    log: (message: unknown) => log.debug(message),
    warn: (message: unknown) => log.warn(message),
    error: (message: unknown, stack?: unknown) =>
      isFailure(message) ? log.error(message) : log.error({ stack }, String(message)),
  };
}
