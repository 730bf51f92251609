import { InputError } from '#calibration';
import { Inbox } from './inbox.js';

const AWAY = Object.assign(new Error('away'), { code: 'ECONNREFUSED' });

function take({
  receive = jest.fn(),
  refuse = jest.fn(),
  payload = Buffer.from('{}'),
  ended = new AbortController(),
}) {
  const inbox = new Inbox({ receive, refuse }, { id: 'id' }, { error: () => undefined });
  return inbox.take({ topic: 'a/b', payload }, ended.signal);
}

test.concurrent.each([
  ['a message that always throws is dropped, with the reason stored', new Error('poison'), 3, 1],
  [
    'a malformed message, which the service has logged, is tried once',
    new InputError('topic', 'is bad'),
    1,
    0,
  ],
])('%s', async (_name, error, tries, refusals) => {
  const [receive, refuse] = [jest.fn().mockRejectedValue(error), jest.fn(async () => undefined)];
  await take({ receive, refuse });
  expect([receive.mock.calls.length, refuse.mock.calls.length]).toEqual([tries, refusals]);
});

test.concurrent('a message waits for the database for more tries than a poisonous one gets', async () => {
  const [receive, refuse] = [jest.fn(), jest.fn()];
  for (let i = 0; i < 3; i++) receive.mockRejectedValueOnce(AWAY);
  await take({ receive, refuse });
  expect([receive.mock.calls.length, refuse.mock.calls.length]).toEqual([4, 0]);
});

test.concurrent('a message is kept through a fault that stops its refusal too', async () => {
  const [receive, refuse] = [jest.fn(), jest.fn().mockRejectedValue(new Error('no rights'))];
  for (let i = 0; i < 3; i++) receive.mockRejectedValueOnce(new Error('no rights'));
  await take({ receive, refuse });
  expect([receive.mock.calls.length, refuse.mock.calls.length]).toEqual([4, 1]);
});

test.concurrent('a message that waits is given up, unacked, when the connection ends', async () => {
  const ended = new AbortController();
  const refuse = jest.fn(() => Promise.reject(AWAY).finally(() => ended.abort()));
  await expect(take({ refuse, ended, payload: Buffer.from([0x22, 0xff, 0x22]) })).rejects.toThrow('aborted');
  expect(refuse.mock.calls[0][1]).toBe('The message on "a/b" is not JSON in UTF-8');
});
