/** An error's message. A failed connection to a host with several addresses has only its inner errors' messages. */
export function describeError(error: unknown): string {
  if (error instanceof AggregateError && !error.message) return error.errors.map(describeError).join('; ');
  return error instanceof Error ? error.message : String(error);
}

/** For `catch`: throws the error again, saying first what could not be done. */
export function failWith(context: string): (cause: unknown) => never {
  return (cause) => {
    throw new Error(`${context}: ${describeError(cause)}`, { cause });
  };
}
