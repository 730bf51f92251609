/** Whoever does something, as the audit log records them. */
export interface Actor {
  /** `service`, `root`, or a kind and an id, such as `key:ID`. */
  id: string;
  /** What people call the actor at this moment. */
  name: string | null;
}

/** The actor of the service's own decisions. */
export const SERVICE_ACTOR: Actor = { id: 'service', name: null };

export const ROOT_ACTOR: Actor = { id: 'root', name: null };
