import { InputError } from '#calibration';
import { TooLargeError } from '#files';
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { ThreadPool } from './pool.js';
import { BacklogError } from './turns.js';

const ROOT = join(__dirname, '../../../..');
// The pool sends only a task's name. The tasks themselves are in the entry.
const [echo, fail, spin, hoard] = ['echo', 'fail', 'spin', 'hoard'].map((name) => ({ name }));

function asker(tenant) {
  const client = new AbortController();
  return { tenant, gone: client.signal, leave: () => client.abort(new Error('gone')) };
}

async function until(holds) {
  while (!holds()) await sleep(5);
}

const faults = [];
const entry = join(ROOT, 'test/support/pool-tasks.mjs');
const pool = new ThreadPool((error) => faults.push(error), { entry, heapMb: 48, backlog: 1, idleMs: 300 });
afterAll(() => pool.onApplicationShutdown());
afterEach(() => expect(faults).toEqual([]));

test('no thread runs before the first task, which gives its result or that as JSON', async () => {
  expect(pool.threads).toBe(0);
  expect(await pool.run(asker(1), echo, [1, undefined])).toEqual([1, undefined]);
  const answer = await pool.answer(asker(1), echo, { id: 'Zähler' });
  expect(await text(answer.getStream())).toBe('{"id":"Zähler"}');
});

test('errors keep their type, field and status', async () => {
  const errorOf = (kind) => pool.run(asker(1), fail, kind).catch((error) => error);
  const [input, size, bug] = [await errorOf('input'), await errorOf('size'), await errorOf('bug')];
  expect(input).toBeInstanceOf(InputError);
  expect([input.field, input.message]).toEqual(['points[2].ohms', 'points[2].ohms must be above 0']);
  expect(size).toBeInstanceOf(TooLargeError);
  expect([size.statusCode, size.message]).toEqual([413, 'Too many rows']);
  expect([bug.name, bug.stack]).toEqual(['RangeError', expect.stringContaining('pool-tasks.mjs')]);
});

test("a tenant's endless task holds up only its own, and is dropped when its client goes", async () => {
  const steps = new Int32Array(new SharedArrayBuffer(4));
  const client = asker(1);
  const endless = pool.run(client, spin, steps);
  const next = pool.run(asker(1), echo, 'next');
  await expect(pool.run(asker(1), echo, 'too many')).rejects.toThrow(BacklogError);
  expect(await pool.run(asker(2), echo, 'other')).toBe('other');
  await until(() => steps[0] > 0);
  client.leave();
  await expect(endless).rejects.toThrow('gone');
  expect(await next).toBe('next');
  // Idle threads end, and so has the one that spun.
  await until(() => pool.threads === 0);
  const last = steps[0];
  await sleep(20);
  expect(steps[0]).toBe(last);
});

test('running out of memory fails that task alone', async () => {
  const [greedy, ...rest] = [
    pool.run(asker(1), hoard),
    pool.run(asker(1), echo, 1),
    pool.run(asker(2), echo, 2),
  ];
  await expect(greedy).rejects.toMatchObject({ statusCode: 413, message: expect.stringContaining('48 MB') });
  expect(await Promise.all(rest)).toEqual([1, 2]);
});

test("the service's threads load no web framework and no database driver", () => {
  const script = `require('./dist/apps/api/src/heavy/thread.js'); console.log(Object.keys(require.cache).join())`;
  const loaded = execFileSync(process.execPath, ['--input-type=commonjs', '-e', script], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect(loaded).toContain('ml-matrix');
  expect(loaded).not.toMatch(/node_modules\/(reflect-metadata|rxjs|typeorm|pg|fastify)\//);
});
