import fc from 'fast-check';
import { setImmediate as turn } from 'node:timers/promises';
import { BusyError } from '../common/errors.js';
import { FaultError } from '../database/failures.js';
import { GroupCommit, GROUPS } from './group-commit.js';

/** Groups that end when the test says so. */
function byHand(limits = {}) {
  const groups = [];
  const commit = (items) =>
    new Promise((resolve, reject) =>
      groups.push({ items, end: () => resolve(items.map((item) => `${item}!`)), fail: reject }),
    );
  return { groups, queue: new GroupCommit(commit, { ...GROUPS, ...limits }) };
}

const itemsOf = (groups) => groups.map(({ items }) => items.join(''));

describe('with a clock that the test moves', () => {
  beforeEach(() => jest.useFakeTimers({ doNotFake: ['setImmediate', 'nextTick'] }));
  afterEach(() => jest.useRealTimers());

  test('a lone item starts at once, and those that come meanwhile go together, under their own keys', async () => {
    const { groups, queue } = byHand();
    const results = [...'abc'].map((item) => queue.submit(1, item));
    results.push(queue.submit(2, 'x'));
    expect(itemsOf(groups)).toEqual(['a', 'x']);
    groups[0].end();
    await turn();
    expect(itemsOf(groups)).toEqual(['a', 'x', 'bc']);
    groups.forEach(({ end }) => end());
    expect(await Promise.all(results)).toEqual(['a!', 'b!', 'c!', 'x!']);
    expect(jest.getTimerCount()).toBe(0);
  });

  test('after a crowd, the next group waits until as many have come again, but only for a moment', async () => {
    const { groups, queue } = byHand({ crowd: 3 });
    const send = (items) => [...items].forEach((item) => void queue.submit(1, item));
    send('abc');
    await turn(groups[0].end());
    expect(itemsOf(groups)).toEqual(['a']);
    send('d');
    await turn(groups[1].end());
    send('e');
    expect(itemsOf(groups)).toEqual(['a', 'bcd']);
    await jest.advanceTimersByTimeAsync(GROUPS.gatherMs);
    await turn(groups[2].end());
    send('f');
    expect(itemsOf(groups)).toEqual(['a', 'bcd', 'e', 'f']);
  });

  test('a crowd that has many rows in hand does not wait for more', async () => {
    const { groups, queue } = byHand({ crowd: 3, gatheredRows: 3 });
    for (const item of 'abc') void queue.submit(1, item);
    await turn(groups[0].end());
    expect(itemsOf(groups)).toEqual(['a', 'bc']);
  });

  test('a group is bounded in rows, and a larger item goes alone', async () => {
    const { groups, queue } = byHand({ rows: 4 });
    for (const [item, rows] of Object.entries({ a: 1, b: 2, c: 2, d: 9, e: 0 }))
      void queue.submit(1, item, rows);
    for (const group of groups) await turn(group.end());
    expect(itemsOf(groups)).toEqual(['a', 'bc', 'd', 'e']);
  });

  test('stuck groups are passed, up to a limit, and then what has waited too long is refused', async () => {
    const { groups, queue } = byHand({ atOnce: 2 });
    void queue.submit(1, 'a');
    void queue.submit(1, 'b');
    await jest.advanceTimersByTimeAsync(GROUPS.stalledAfterMs);
    const late = queue.submit(1, 'c').catch((error) => error);
    await jest.advanceTimersByTimeAsync(GROUPS.longestWaitMs + GROUPS.stalledAfterMs);
    expect(await late).toBeInstanceOf(BusyError);
    expect(itemsOf(groups)).toEqual(['a', 'b']);
  });

  test('too many rows in hand are refused at once, for that key alone and only until there is room', async () => {
    const { groups, queue } = byHand({ rowsInHand: 3 });
    void queue.submit(1, 'a', 2);
    void queue.submit(1, 'b');
    await expect(queue.submit(1, 'c')).rejects.toBeInstanceOf(BusyError);
    void queue.submit(2, 'x');
    await turn(groups[0].end());
    void queue.submit(1, 'd');
    await turn(groups[2].end());
    expect(itemsOf(groups)).toEqual(['a', 'x', 'b', 'd']);
  });

  test('so are too many items, however small', async () => {
    const { queue } = byHand({ itemsWaiting: 2 });
    for (const item of 'abc') void queue.submit(1, item);
    await expect(queue.submit(1, 'd')).rejects.toBeInstanceOf(BusyError);
  });

  test('an outage fails the whole group, which is not tried again', async () => {
    const { groups, queue } = byHand();
    const results = Promise.allSettled([...'abc'].map((item) => queue.submit(1, item)));
    await turn(groups[0].end());
    groups[1].fail(new FaultError('away', 'The connection was lost'));
    expect((await results).map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'rejected']);
    expect(itemsOf(groups)).toEqual(['a', 'bc']);
  });
});

test('only the items at fault fail, and each of the others is committed once', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.boolean(), { maxLength: 40 }), async (isBad) => {
      const committed = [];
      const queue = new GroupCommit(async (items) => {
        await turn();
        if (items.some((item) => isBad[item])) throw new Error('Bad');
        committed.push(...items);
        return items;
      });
      const results = await Promise.allSettled(isBad.map((_, item) => queue.submit(1, item)));
      expect(results.map(({ value }) => value)).toEqual(isBad.map((bad, item) => (bad ? undefined : item)));
      expect(committed.toSorted((a, b) => a - b)).toEqual([...isBad.keys()].filter((item) => !isBad[item]));
    }),
    { seed: 16, numRuns: 50 },
  ));
