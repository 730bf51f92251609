import { setImmediate as settle } from 'node:timers/promises';
import { BacklogError, Turns } from './turns.js';

/** A request such as `a2` is tenant `a`'s. */
function scene(rules) {
  const turns = new Turns({ inAll: 1, each: 1, backlog: 10, maxWaitMs: 60_000, ...rules });
  const ends = new Map();
  return {
    started: () => settle().then(() => [...ends.keys()].join(' ')),
    ask: (name, signal = new AbortController().signal) =>
      turns.take(name[0], signal).then((end) => void ends.set(name, end)),
    async end(...names) {
      for (const name of names) await settle().then(() => ends.get(name)());
    },
  };
}

test('tenants take turns, however many requests each has sent', async () => {
  const { ask, end, started } = scene({});
  for (const name of ['a1', 'a2', 'a3', 'b1', 'b2', 'c1']) void ask(name);
  await end('a1', 'b1', 'c1', 'a2', 'b2');
  expect(await started()).toBe('a1 b1 c1 a2 b2 a3');
});

test('one tenant cannot take every turn, and a turn that is ended twice frees one', async () => {
  const { ask, end, started } = scene({ inAll: 2 });
  for (const name of ['a1', 'a2', 'b1', 'c1', 'd1']) void ask(name);
  expect(await started()).toBe('a1 b1');
  await end('b1', 'b1');
  expect(await started()).toBe('a1 b1 c1');
  await end('c1', 'a1');
  expect(await started()).toBe('a1 b1 c1 d1 a2');
});

test("a full backlog refuses only its own tenant's requests, and only while it is full", async () => {
  const { ask, end, started } = scene({ backlog: 1 });
  for (const name of ['a1', 'a2', 'b1']) void ask(name);
  await expect(ask('a3')).rejects.toThrow(BacklogError);
  await end('a1', 'b1');
  void ask('a4');
  await end('a2');
  expect(await started()).toBe('a1 b1 a2 a4');
});

test('a request whose client has gone, or that has waited too long, leaves the line', async () => {
  const { ask, end, started } = scene({ maxWaitMs: 1 });
  const client = new AbortController();
  await ask('a1');
  const gone = ask('a2', client.signal);
  client.abort(new Error('gone'));
  await expect(gone).rejects.toThrow('gone');
  await expect(ask('b1', client.signal)).rejects.toThrow('gone');
  await expect(ask('b2')).rejects.toThrow(BacklogError);
  await end('a1');
  await ask('c1');
  expect(await started()).toBe('a1 c1');
});
