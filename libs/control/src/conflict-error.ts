/** The request is well formed, but the object's state does not allow it. */
export class ConflictError extends Error {}
