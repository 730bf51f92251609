/** A statement is prepared once a connection has run it this often. */
const USES_BEFORE_NAMING = 10;
/** Each holds memory on the server for as long as the connection lasts. */
const MOST_NAMES = 100;
const MOST_COUNTED = 500;
/** A plan that was made for a table of a few rows must not outlive the table's growth. */
const PLANS_LAST_MS = 1000;

/** Chooses the statements that one connection prepares. For a few rows, parsing and planning cost more than running. */
export class Statements {
  private readonly names = new Map<string, string>();
  private readonly uses = new Map<string, number>();
  private plannedAtMs = -Infinity;

  /** Counts a use, and gives the name to prepare the statement under, if it has earned one. */
  nameOf(text: string): string | undefined {
    if (this.names.has(text) || this.names.size >= MOST_NAMES) return this.names.get(text);
    if (this.uses.size >= MOST_COUNTED) this.uses.clear();
    const uses = (this.uses.get(text) ?? 0) + 1;
    this.uses.set(text, uses);
    if (uses >= USES_BEFORE_NAMING) this.names.set(text, `trimtab_${this.names.size}`);
    return this.names.get(text);
  }

  /** What a transaction must add to its `BEGIN`, so that no plan is old. */
  renewal(): string {
    if (this.names.size === 0 || performance.now() - this.plannedAtMs < PLANS_LAST_MS) return '';
    this.plannedAtMs = performance.now();
    return '; DISCARD PLANS';
  }
}
