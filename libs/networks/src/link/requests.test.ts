import fc from 'fast-check';
import { readSyncRequest, writeSyncAnswer } from '../lorawan/clock-sync.js';
import { takeRequest } from './requests.js';

const DAY_MS = 86_400_000;
const START_MS = Date.UTC(2025, 0, 1);
/** 2025 began at this GPS second. */
const START_GPS_S = 1_419_724_818;

function uplinkOf(bytes, atMs, { airtimeMs = 0, leastS = 1 } = {}) {
  return { bytes: Uint8Array.from(bytes), atMs, airtimeMs, serverSync: { atMs, leastS } };
}

function requestOn(day, offsetMs, token, server?) {
  const atMs = START_MS + day * DAY_MS;
  const bytes = Buffer.from([1, 0, 0, 0, 0, token % 16]);
  bytes.writeUInt32LE((START_GPS_S + Math.floor((atMs + offsetMs - START_MS) / 1000)) >>> 0, 1);
  return readSyncRequest(uplinkOf(bytes, atMs, server));
}

/** The move that the stored samples end up with, for each day: `stepMs`, 0 or 'unknown'. */
function movesOf(requests) {
  let memory = {};
  const stored = new Map();
  for (const request of requests) {
    const taken = takeRequest(memory, request, false);
    memory = taken.memory;
    for (const sample of [taken.sample, ...taken.mended])
      stored.set(sample.atMs, { ...stored.get(sample.atMs), ...sample });
  }
  return [...stored.values()]
    .sort((a, b) => a.atMs - b.atMs)
    .map(({ stepMs = 0, clockReset }) => (clockReset ? 'unknown' : stepMs));
}

describe('the messages', () => {
  test('a request gives the offset at the start of its packet, and the correction that the server gives', () => {
    // GPS second 1,419,724,823, which is 5 s into 2025, behind a PackageVersionAns. Token 9 asks for an answer.
    const bytes = [0x00, 1, 1, 0x01, 0x17, 0x48, 0x9f, 0x54, 0x19];
    expect(readSyncRequest(uplinkOf(bytes, START_MS + 1400, { airtimeMs: 1300 }))).toEqual({
      atMs: START_MS + 1400,
      offsetMs: 4900,
      token: 9,
      needsAnswer: true,
      serverS: -3,
      isServerDue: true,
    });
  });

  test('a clock that has restarted at 1970 is behind', () => {
    expect(requestOn(0, -START_MS, 0).offsetMs).toBe(-START_MS);
  });

  test('other commands hold no reading, and broken ones are refused', () => {
    expect(readSyncRequest(uplinkOf([0, 1, 1], START_MS))).toBeUndefined();
    expect(() => readSyncRequest(uplinkOf([1, 2, 3, 4, 5], START_MS))).toThrow('ends within');
    expect(() => readSyncRequest(uplinkOf([9], START_MS))).toThrow('unknown TS003 command 9');
  });

  test('an answer that sets a clock back is negative', () => {
    expect([...writeSyncAnswer(9, -3)]).toEqual([1, 0xfd, 0xff, 0xff, 0xff, 9]);
  });
});

describe("the server's steps", () => {
  test.each([
    [
      'no answer was applied',
      [
        [0, 3000, 5],
        [1, 4700, 5],
      ],
      0,
    ],
    [
      'the token wraps',
      [
        [0, 3000, 15],
        [1, 1700, 16],
      ],
      -3000,
    ],
    [
      'a request was missed',
      [
        [0, 3000, 5],
        [2, 1700, 7],
      ],
      'unknown',
    ],
    [
      'either of two answers may be the one',
      [
        [0, 2000, 5],
        [1, 3700, 5],
        [2, 2400, 6],
      ],
      'unknown',
    ],
    [
      'the readings refute the answer',
      [
        [0, 90_000, 5],
        [1, 91_700, 6],
      ],
      'unknown',
    ],
  ])('where %s', (_, requests, move) => {
    expect(movesOf(requests.map((each) => requestOn(...each))).at(-1)).toBe(move);
  });

  test('a known rate tells a late answer from a lost one', () => {
    const steady = [0, 1, 2, 3, 4].map((day) => requestOn(day, 5000, day));
    const after = (offsetMs) =>
      movesOf([...steady, requestOn(5, 10_000, 4), requestOn(6, offsetMs, 5)]).at(-1);
    expect([after(10_000), after(5000)]).toEqual([-5000, -10_000]);
  });

  test('a server with a lower threshold is believed only where no request can have been missed', () => {
    const on = (day, offsetMs, token) => requestOn(day, offsetMs, token, { leastS: 4 });
    const last = (day) => movesOf([on(0, 1000, 0), on(1, 2000, 0), on(day, 1000, 1)]).at(-1);
    expect([last(2), last(3)]).toEqual([-2000, 'unknown']);
  });

  test('do not depend on the order of arrival or on repeats, and a known one is right', () => {
    const days = fc.array(
      fc.record({ isAnswerLost: fc.boolean(), turn: fc.nat(), isRepeated: fc.boolean() }),
      { minLength: 2, maxLength: 40 },
    );
    fc.assert(
      fc.property(days, fc.integer({ min: -60, max: 60 }), (plan, ppm) => {
        let [offsetMs, token, stepMs] = [0, 0, 0];
        const sent = plan.map(({ isAnswerLost, ...rest }, day) => {
          const request = requestOn(day, offsetMs, token);
          const trueMs = stepMs;
          stepMs = request.isServerDue && !isAnswerLost ? 1000 * request.serverS : 0;
          token += Number(stepMs !== 0);
          offsetMs += stepMs + ppm * 86.4;
          return { request, trueMs, ...rest };
        });
        const inOrder = movesOf(sent.map(({ request }) => request));
        const shuffled = sent
          .toSorted((a, b) => a.turn - b.turn)
          .flatMap(({ request, isRepeated }) => (isRepeated ? [request, request] : [request]));
        expect(movesOf(shuffled)).toEqual(inOrder);
        expect(inOrder).toEqual(sent.map(({ trueMs }, i) => (inOrder[i] === 'unknown' ? 'unknown' : trueMs)));
      }),
      { seed: 202, numRuns: 200 },
    );
  });
});

describe("Trimtab's own answer", () => {
  const shift = { update: 'u', forwardS: -30 };
  const after = (answer, offsetMs, token) => {
    const { memory } = takeRequest({}, requestOn(0, 30_000, 4), true);
    return takeRequest({ ...memory, answer: { token: 4, ...answer } }, requestOn(1, offsetMs, token), true);
  };

  test.each([
    ['the token has moved on', { shift }, 1000, 5, 'applied', undefined],
    ['the token stands', { shift }, 31_000, 4, undefined, undefined],
    ['a zero has used the token up', { shift, hasZero: true }, 31_000, 5, 'failed', undefined],
    ['the shift came before the zero', { shift, hasZero: true }, 1000, 5, 'applied', undefined],
    ['a restart has brought the token back', { shift, hasJoined: true }, 1000, 4, 'applied', undefined],
    ['the clock was lost', { shift }, 500_000, 0, 'failed', true],
  ])('where %s', (_, answer, offsetMs, token, status, clockReset) => {
    const { ack, sample, memory } = after(answer, offsetMs, token);
    expect([ack?.status, sample.clockReset, sample.stepMs]).toEqual([status, clockReset, undefined]);
    expect(memory.answer === undefined).toBe(status !== undefined);
  });

  test('gives way to a server that answers, until that server stops', () => {
    let memory = {};
    const flags = [
      [3000, 0],
      [2000, 1],
      [4000, 1],
    ].map(([offsetMs, token], day) => {
      ({ memory } = takeRequest(memory, requestOn(day, offsetMs, token), true));
      return memory.isAnsweredByOthers;
    });
    expect(flags).toEqual([false, true, false]);
  });
});
