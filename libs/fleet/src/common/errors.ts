/** The object does not exist, or is another tenant's. */
export class NotFoundError extends Error {
  constructor(kind: string, id: string) {
    super(`There is no ${kind} ${JSON.stringify(id)}`);
  }
}

/** More work is waiting than can be done soon. This was not tried, and may be sent again. */
export class BusyError extends Error {
  constructor() {
    super('The service has more work waiting than it can do soon. Send the request again shortly.');
  }
}
