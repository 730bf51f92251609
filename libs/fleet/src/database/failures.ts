/** Why the database could not do work that has nothing wrong with it. */
export type Fault = 'away' | 'timed-out' | 'read-only' | 'disk-full';

/** A fault that this process found by itself, with no error from the server. */
export class FaultError extends Error {
  constructor(
    readonly fault: Fault,
    message: string,
  ) {
    super(message);
  }
}

const FAULT_CODES: [Fault, RegExp][] = [
  ['disk-full', /^53100/],
  ['read-only', /^25006/],
  ['timed-out', /^(55P03|57014)/],
  ['away', /^(08|53|57P0|58030|25P0[34]|ECONN|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|ENETUNREACH)/],
];

const LOST_CONNECTION =
  /^(Connection terminated|timeout exceeded when|Client has encountered a connection|Query runner already released)/;

export function codeOf(error: unknown): string {
  const code = (error as { code?: unknown } | null)?.code;
  return typeof code === 'string' ? code : '';
}

export function faultOf(error: unknown): Fault | undefined {
  // TypeORM wraps an error, and copies its properties.
  const { fault, message = '' } = (error ?? {}) as Partial<FaultError>;
  const [coded] = FAULT_CODES.find(([, codes]) => codes.test(codeOf(error))) ?? [];
  return fault ?? coded ?? (LOST_CONNECTION.test(message) ? 'away' : undefined);
}

/** The database cannot do the work just now; the same request may work in a moment. */
export function isDatabaseAway(error: unknown): boolean {
  return faultOf(error) !== undefined;
}

/** Of a prepared statement, after a table has been given another column. */
export const CHANGED_RESULT_TYPE = '0A000';

/** A deadlock, or a row or column that another transaction made or deleted meanwhile: a second try sees the new state. */
export function isRace(error: unknown): boolean {
  return ['40P01', '40001', '23503', '23505', CHANGED_RESULT_TYPE].includes(codeOf(error));
}
