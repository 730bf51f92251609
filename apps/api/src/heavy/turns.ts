interface TurnRules {
  /** How many turns may be held at once by all tenants, and by one. */
  inAll: number;
  each: number;
  /** How many of a tenant's requests may wait, and for how long. */
  backlog: number;
  maxWaitMs: number;
}

/** Ends a turn. Calling it again does nothing. */
export type EndTurn = () => void;

/** A tenant's id, or the name of a key that has no tenant. */
export type Tenant = number | string;

interface Line {
  held: number;
  waiting: Set<() => void>;
}

export class BacklogError extends Error {
  /** The HTTP layer answers with these. */
  readonly statusCode = 429;
  readonly retryAfterS = 2;

  constructor() {
    super(
      "Too many of the tenant's heavy requests are waiting. Send this one again when others have been answered.",
    );
  }
}

/** Shares something scarce. Tenants take turns, and each one's requests go in the order in which they came. */
export class Turns {
  /** The tenant whose turn is next comes first. */
  private readonly lines = new Map<Tenant, Line>();
  private held = 0;

  constructor(private readonly rules: TurnRules) {}

  /** Waits for a turn. Throws a `BacklogError`, or the signal's reason. */
  async take(tenant: Tenant, signal: AbortSignal): Promise<EndTurn> {
    signal.throwIfAborted();
    const line = this.lines.get(tenant) ?? { held: 0, waiting: new Set() };
    if (line.waiting.size >= this.rules.backlog) throw new BacklogError();
    this.lines.set(tenant, line);

    await new Promise<void>((resolve, reject) => {
      const leave = (error?: Error) => {
        line.waiting.delete(leave);
        clearTimeout(timer);
        signal.removeEventListener('abort', onAbort);
        if (!error) return resolve();
        this.forgetIfIdle(tenant, line);
        reject(error);
      };
      const onAbort = () => leave(signal.reason as Error);
      const timer = setTimeout(() => leave(new BacklogError()), this.rules.maxWaitMs);
      signal.addEventListener('abort', onAbort);
      line.waiting.add(leave);
      this.admit();
    });

    let isHeld = true;
    return () => {
      if (!isHeld) return;
      isHeld = false;
      line.held--;
      this.held--;
      this.sendToBack(tenant, line);
      this.forgetIfIdle(tenant, line);
      this.admit();
    };
  }

  /** One arrival or one ended turn makes room for one request at most. */
  private admit(): void {
    if (this.held >= this.rules.inAll) return;
    for (const [tenant, line] of this.lines) {
      const [start] = line.waiting;
      if (!start || line.held >= this.rules.each) continue;
      line.held++;
      this.held++;
      this.sendToBack(tenant, line);
      return start();
    }
  }

  private sendToBack(tenant: Tenant, line: Line): void {
    this.lines.delete(tenant);
    this.lines.set(tenant, line);
  }

  private forgetIfIdle(tenant: Tenant, { held, waiting }: Line): void {
    if (held === 0 && waiting.size === 0) this.lines.delete(tenant);
  }
}
