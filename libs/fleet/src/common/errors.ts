/** The object does not exist, or is another tenant's. */
export class NotFoundError extends Error {
  constructor(kind: string, id: string) {
    super(`There is no ${kind} ${JSON.stringify(id)}`);
  }
}
