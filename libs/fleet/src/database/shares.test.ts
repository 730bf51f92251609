import { setImmediate as settled } from 'node:timers/promises';
import { faultOf } from './failures.js';
import { Shares } from './shares.js';

/** Work that holds its place until it is ended by hand. */
function pool(places) {
  const shares = new Shares(places, 60_000);
  const running = [];
  const parties = () => running.map(({ party }) => party);
  return {
    parties,
    async ask(party, times = 1) {
      for (let i = 0; i < times; i++)
        void shares.use(party, () => new Promise((end) => running.push({ party, end })));
      await settled();
      return parties().filter((other) => other === party).length;
    },
    async end(party) {
      running.splice(parties().indexOf(party), 1)[0].end();
      await settled();
    },
  };
}

beforeEach(() => jest.useFakeTimers({ doNotFake: ['setImmediate'] }));
afterEach(() => jest.useRealTimers());

test('tenants that are stuck leave places for others, and the last for the system', async () => {
  const { ask } = pool(10);
  const got = [];
  for (const party of [1, 2, 3, 4, 5, 'system']) got.push(await ask(party, 20));
  expect(got).toEqual([5, 2, 1, 1, 0, 1]);
});

test('a free place goes to whoever holds fewest, however long the others have waited', async () => {
  const { ask, end, parties } = pool(4);
  await ask('system', 20);
  await ask(1);
  await end('system');
  expect(parties()).toEqual(['system', 'system', 'system', 1]);
});

test('tenants that hold as many take turns', async () => {
  const { ask, end, parties } = pool(2);
  for (const party of [1, 2, 3]) await ask(party, 5);
  const order = [];
  for (let i = 0; i < 6; i++) {
    await end(parties()[0]);
    order.push(...parties());
  }
  expect(order).toEqual([1, 2, 3, 1, 2, 3]);
});

test('a wait ends in a time-out, and neither that nor failed work loses a place', async () => {
  const shares = new Shares(2, 1000);
  let fail;
  const failing = shares.use(1, () => new Promise((_, reject) => (fail = reject)));
  const late = shares.use(1, async () => 'ran').catch(faultOf);
  jest.advanceTimersByTime(1000);
  expect(await late).toBe('timed-out');
  fail(new Error('Failed'));
  await expect(failing).rejects.toThrow('Failed');
  expect(await shares.use(1, async () => 'ran')).toBe('ran');
});
