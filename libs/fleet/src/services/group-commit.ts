import { BusyError } from '../common/errors.js';
import { isDatabaseAway } from '../database/failures.js';

export const GROUPS = {
  /** In one group. An item with more goes alone. */
  rows: 1000,
  /** Under one key, waiting or being committed. */
  rowsInHand: 10_000,
  /** Under one key. Each is a request that holds memory, however few its rows. */
  itemsWaiting: 3000,
  /** The next group does not wait longer than this for the one before it. */
  stalledAfterMs: 250,
  /** Under one key. That leaves the tenant a connection for its other requests. */
  atOnce: 4,
  /** With at least this many items in hand, the next group gathers for a moment, as with Postgres's `commit_delay`. */
  crowd: 8,
  gatherMs: 10,
  /** With this many rows in hand, groups are large already and the event loop's turns too long to wait for. */
  gatheredRows: 100,
  /** Network servers give up after 5 s. */
  longestWaitMs: 3000,
};

interface Member<Item, Result> {
  item: Item;
  rows: number;
  sinceMs: number;
  resolve: (result: Result) => void;
  reject: (error: unknown) => void;
}

interface Line<Item, Result> {
  waiting: Member<Item, Result>[];
  rowsInHand: number;
  /** When each group that is being committed began, oldest first. */
  running: { sinceMs: number }[];
  timer?: NodeJS.Timeout;
  /** While a group gathers: the number of waiting items at which it starts. */
  gathersTo?: number;
}

/**
 * Does the work of concurrent callers together. A lone item starts at once, and those that come meanwhile under the
 * same key form the next group, so groups grow with the load.
 */
export class GroupCommit<Item, Result> {
  private readonly lines = new Map<number | string, Line<Item, Result>>();

  /** `commit` gives a result for each item, in order. If it throws, it must have changed nothing. */
  constructor(
    private readonly commit: (items: Item[]) => Promise<Result[]>,
    private readonly limits = GROUPS,
  ) {}

  /** Resolves once a group that began after this call has been committed. A `BusyError` means that it was not tried. */
  submit(key: number | string, item: Item, rows = 1): Promise<Result> {
    const line = this.lines.get(key) ?? { waiting: [], rowsInHand: 0, running: [] };
    if (line.rowsInHand >= this.limits.rowsInHand || line.waiting.length >= this.limits.itemsWaiting)
      return Promise.reject(new BusyError());
    this.lines.set(key, line);
    return new Promise((resolve, reject) => {
      const member = { item, rows: Math.max(1, rows), sinceMs: performance.now(), resolve, reject };
      line.rowsInHand += member.rows;
      line.waiting.push(member);
      if (!line.timer || line.waiting.length === line.gathersTo) this.advance(key, line);
    });
  }

  private advance(key: number | string, line: Line<Item, Result>): void {
    const { stalledAfterMs, atOnce, longestWaitMs } = this.limits;
    const { waiting, running } = line;
    const nowMs = performance.now();
    clearTimeout(line.timer);
    line.timer = line.gathersTo = undefined;

    const isFree =
      running.length < atOnce && running.every(({ sinceMs }) => nowMs - sinceMs >= stalledAfterMs);
    if (isFree && waiting.length > 0) void this.run(key, line, this.nextGroup(waiting));
    while (waiting[0] && nowMs - waiting[0].sinceMs > longestWaitMs) {
      const { rows, reject } = waiting.shift()!;
      line.rowsInHand -= rows;
      reject(new BusyError());
    }

    if (waiting.length > 0) line.timer = setTimeout(() => this.advance(key, line), stalledAfterMs);
    else if (running.length === 0) this.lines.delete(key);
  }

  private nextGroup(waiting: Member<Item, Result>[]): Member<Item, Result>[] {
    let rows = 0;
    const firstBeyond = waiting.findIndex((member) => (rows += member.rows) > this.limits.rows);
    return waiting.splice(0, firstBeyond < 0 ? waiting.length : Math.max(1, firstBeyond));
  }

  private async run(key: number | string, line: Line<Item, Result>, group: Member<Item, Result>[]) {
    const turn = { sinceMs: performance.now() };
    line.running.push(turn);
    await this.settle(group);
    line.running.splice(line.running.indexOf(turn), 1);
    const items = group.length + line.waiting.length;
    const { crowd, gatheredRows } = this.limits;
    const gathers = items >= crowd && line.rowsInHand < gatheredRows && line.running.length === 0;
    for (const { rows } of group) line.rowsInHand -= rows;
    if (gathers) this.gather(key, line, items);
    else this.advance(key, line);
  }

  /**
   * Senders that have just been answered soon send again. Without a wait for them a crowd splits into two groups that
   * take turns, and pays for twice the transactions.
   */
  private gather(key: number | string, line: Line<Item, Result>, items: number): void {
    clearTimeout(line.timer);
    line.gathersTo = items;
    line.timer = setTimeout(() => this.advance(key, line), this.limits.gatherMs);
  }

  /**
   * A group that fails is halved until the item at fault stands alone. The halves run side by side, so that a
   * lock in the way of one costs the other nothing. A caller that needs an order submits one item after the other.
   */
  private async settle(group: Member<Item, Result>[]): Promise<void> {
    try {
      const results = await this.commit(group.map(({ item }) => item));
      group.forEach(({ resolve }, i) => resolve(results[i]!));
    } catch (error) {
      // An outage is nobody's fault, and a commit whose answer was lost must not be tried again here.
      if (group.length === 1 || isDatabaseAway(error)) return group.forEach(({ reject }) => reject(error));
      const half = Math.ceil(group.length / 2);
      await Promise.all([this.settle(group.slice(0, half)), this.settle(group.slice(half))]);
    }
  }
}
