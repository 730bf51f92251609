type Failure = Record<string, unknown> & { message: string; stack: string };

/**
 * All that is logged of a failed query beside its message. Its `parameters` may be secrets or a megabyte of samples,
 * Postgres repeats them in `detail` and `where`, and TypeORM keeps a second copy of those in `driverError`.
 */
const QUERY_FIELDS = ['code', 'query', 'position', 'table', 'column', 'constraint', 'routine'];
/** Postgres's class of errors whose message quotes the value at fault. */
const BAD_VALUE = /^22/;
const DEADLOCK = '40P01';

export function isFailure(value: unknown): value is Failure {
  const { message, stack } = (value ?? {}) as Partial<Failure>;
  return typeof message === 'string' && typeof stack === 'string';
}

const isFailedQuery = (error: Failure): boolean => 'driverError' in error || 'severity' in error;

export function messageOf(error: Failure): string {
  const quotesValue = isFailedQuery(error) && BAD_VALUE.test(String(error.code));
  return quotesValue ? error.message.replace(/["«»].*/s, '…') : error.message;
}

function withoutValues(error: Failure) {
  const message = messageOf(error);
  // A deadlock's detail names only processes and locks.
  const fields = error.code === DEADLOCK ? [...QUERY_FIELDS, 'detail'] : QUERY_FIELDS;
  return {
    message,
    stack: error.stack.replace(error.message, () => message),
    ...Object.fromEntries(fields.map((field) => [field, error[field]])),
  };
}

/** An error as the log shows it: with the errors that it wraps, and without the values of any query among them. */
export function loggedError(error: unknown, within: readonly unknown[] = []): unknown {
  if (within.includes(error)) return '[Circular]';
  const inner = (value: unknown) => loggedError(value, [...within, error]);
  if (Array.isArray(error)) return error.map(inner);
  if (!isFailure(error)) return error;
  const type = error.constructor.name;
  if (isFailedQuery(error)) return { type, ...withoutValues(error) };
  // `cause` and `errors` are not enumerable.
  const { message, stack, cause, errors } = error;
  const fields = Object.entries({ message, stack, cause, errors, ...(error as object) });
  return { type, ...Object.fromEntries(fields.map(([field, value]) => [field, inner(value)])) };
}
