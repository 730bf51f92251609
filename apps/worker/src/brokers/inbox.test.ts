import { BusyError } from '#fleet';
import { Inbox } from './inbox.js';

const AWAY = Object.assign(new Error('away'), { code: 'ECONNREFUSED' });

/** Takes a batch. `faultOf` gives the error of a try, if any. Each try and commit is a list of bodies and refusals. */
async function take(bodies, faultOf, ended = new AbortController()) {
  const [tries, commits] = [[], []];
  async function receiveAll(_integration, messages) {
    const tried = messages.map(({ body, refusal }) => body ?? refusal);
    const fault = faultOf(tried, tries.push(tried));
    if (fault) throw fault;
    commits.push(tried);
  }
  const deliveries = bodies.map((body) => ({
    topic: 'a/b',
    payload: Buffer.isBuffer(body) ? body : Buffer.from(JSON.stringify(body)),
  }));
  await new Inbox({ receiveAll }, { id: 'id' }, { error: () => undefined }).take(deliveries, ended.signal);
  return { tries, commits };
}

test.concurrent('a batch is one commit, with an unreadable message in its place', async () => {
  const { commits } = await take([1, Buffer.from([0x22, 0xff, 0x22]), 3], () => undefined);
  expect(commits).toEqual([[1, 'The message on "a/b" is not JSON in UTF-8', 3]]);
});

test.concurrent('a batch of many rows is split', async () => {
  const rows = Array(900).fill(0);
  const { commits } = await take([rows, { samples: rows }, { acks: rows }, 4], () => undefined);
  expect(commits.map(({ length }) => length)).toEqual([2, 2]);
});

test.concurrent('a message that always throws is dropped in its turn, and costs no other', async () => {
  const { tries, commits } = await take([1, 2, 3, 4, 5], (tried) => tried.includes(3) && new Error('poison'));
  expect(commits.flat()).toEqual([1, 2, expect.stringContaining('failed 3 times'), 4, 5]);
  expect(tries.filter((tried) => `${tried}` === '3')).toHaveLength(3);
});

test.concurrent.each([
  ['the database is away', AWAY],
  ['the service is busy', new BusyError()],
])('messages wait in order while %s, for more tries than a poisonous one gets', async (_name, error) => {
  const { commits } = await take([1, 2, 3, 4], (_tried, count) => count <= 5 && error);
  expect(commits).toEqual([[1], [2], [3, 4]]);
});

test.concurrent('a message is kept through a fault that stops its refusal too', async () => {
  const { tries, commits } = await take([1], (_tried, count) => count <= 4 && new Error('no rights'));
  expect(tries[3]).toEqual([expect.stringContaining('failed 3 times')]);
  expect(commits).toEqual([[1]]);
});

test.concurrent.each([[[1]], [[1, 2]]])(
  '%j is given up, unacked, when the connection ends',
  async (bodies) => {
    const ended = new AbortController();
    const faultOf = jest.fn(() => ended.abort() ?? AWAY);
    await expect(take(bodies, faultOf, ended)).rejects.toThrow('aborted');
    expect(faultOf).toHaveBeenCalledTimes(1);
  },
);
