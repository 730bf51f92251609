import { integrationSettingsSchema } from '../settings.js';
import { afterJoin } from './memory.js';
import { judgeQueue, outdatedMarks } from './outdated.js';
import { afterSending, planDownlinks } from './plan.js';

const HOUR_MS = 3_600_000;

function offerOf(frames, fields = {}) {
  const payloads = Array.from({ length: frames }, (_, index) => Uint8Array.of(index));
  return {
    id: 'u1',
    version: 1,
    failedAttempts: 0,
    shiftMs: 0,
    isOnlyShift: false,
    hasShiftWindow: false,
    payloads,
    ...fields,
  };
}

/** A device that is heard once an hour. `hear` gives the plan, and takes it to be carried out. */
function linkOf(given = {}, memory = {}) {
  const settings = integrationSettingsSchema.parse({ type: 'chirpstack', ...given });
  const link = {
    memory,
    heard: 0,
    hear(offer?, more = {}, waiting?) {
      link.heard++;
      link.memory = { ...link.memory, newestMs: link.heard * HOUR_MS, awaitsAnswer: undefined, ...more };
      const plan = planDownlinks({
        settings,
        carries: 'frames',
        memory: link.memory,
        heard: link.heard,
        offer,
        waiting,
      });
      link.memory = afterSending({ ...link.memory, ...plan.before }, plan);
      return plan;
    },
  };
  return link;
}

const bytesOf = ({ downlinks }) => downlinks.map(({ bytes }) => Buffer.from(bytes).toString('hex'));

describe("an update's frames", () => {
  test('are queued again only when each has had its chance, and the device one to answer', () => {
    const link = linkOf();
    const counts = Array.from({ length: 7 }, () => link.hear(offerOf(3)).downlinks.length);
    expect(counts).toEqual([3, 0, 0, 0, 0, 3, 0]);
  });

  test('are queued again at once after a join or a failure, but not while they wait', () => {
    const link = linkOf();
    const { downlinks } = link.hear(offerOf(2));
    link.memory = afterJoin(link.memory);
    expect(link.hear(offerOf(2), {}, downlinks.slice(1)).sends).toEqual([]);
    expect(bytesOf(link.hear(offerOf(2), {}, []))).toEqual(['00', '01']);
    expect(bytesOf(link.hear(offerOf(2, { failedAttempts: 1 })))).toEqual(['00', '01']);
  });

  test('are spread over days by the budget', () => {
    const link = linkOf({ downlinksPerDay: 4 });
    const plans = Array.from({ length: 25 }, () => link.hear(offerOf(6)));
    expect(plans.flatMap((plan, hour) => bytesOf(plan).map((hex) => `${hour}:${hex}`))).toEqual([
      '0:00',
      '0:01',
      '0:02',
      '0:03',
      '24:04',
      '24:05',
    ]);
    expect(plans[1]).toMatchObject({ pulls: false, held: expect.stringContaining('used up') });
  });

  test.each([
    [{ shiftMs: 2000 }, { requests: [{ atMs: 0 }] }, 'the network server sets this clock'],
    [{ shiftMs: 2000, hasShiftWindow: true }, {}, 'billing interval'],
    [{ payloads: new Error('no secret') }, {}, 'cannot be framed: no secret'],
  ])('stay back, and in no doubt, for %j', (fields, memory, why) => {
    expect(linkOf({}, memory).hear(offerOf(1, fields))).toMatchObject({
      downlinks: [],
      pulls: false,
      held: expect.stringContaining(why),
    });
  });

  test("are outdated by another update, and are cleared only from a queue that holds nobody else's", () => {
    const link = linkOf();
    const { downlinks } = link.hear(offerOf(2));
    const marks = outdatedMarks(link.memory, 'u2');
    const another = { port: 188, bytes: Uint8Array.of(77) };
    expect([downlinks, [...downlinks, another], [another]].map((queue) => judgeQueue(queue, marks))).toEqual([
      'clear',
      'shared',
      'gone',
    ]);
    expect(outdatedMarks(link.memory, 'u1')).toEqual([]);
  });
});

describe('where Trimtab answers TS003', () => {
  const asks = (fields = {}) => ({ requests: [{ atMs: 0, token: 7, ...fields }], awaitsAnswer: true });
  const shift = (shiftMs, id = 'u1') => offerOf(1, { id, shiftMs, isOnlyShift: true });
  const answering = () => linkOf({ clockSync: 'trimtab' });

  test('a shift answers a request, and is repeated unchanged while the token stands', () => {
    const link = answering();
    expect([1, 2, 3].map(() => bytesOf(link.hear(shift(-3000), asks())))).toEqual([
      ['01fdffffff07'],
      [],
      ['01fdffffff07'],
    ]);
  });

  test('a token that has had one shift gets no other', () => {
    const link = answering();
    link.hear(shift(-3000), asks());
    link.hear();
    const plan = link.hear(shift(5000, 'u2'), asks());
    expect([bytesOf(plan), plan.pulls]).toEqual([['010000000007'], false]);
  });

  test('a request gets a zero only if it asks for an answer', () => {
    const link = answering();
    expect(bytesOf(link.hear(undefined, asks()))).toEqual([]);
    expect(bytesOf(link.hear(undefined, asks({ needsAnswer: true })))).toEqual(['010000000007']);
  });

  test.each([
    [offerOf(1, { shiftMs: 3000 }), 'more than a shift'],
    [shift(2500), 'shiftStepMs'],
  ])('what an answer cannot carry stays back', (offer, why) => {
    expect(answering().hear(offer, asks())).toMatchObject({
      downlinks: [],
      held: expect.stringContaining(why),
    });
  });

  test('firmware that takes updates gets its shift in frames, and never both ways', () => {
    const plan = answering().hear(shift(-3000), { ...asks({ needsAnswer: true }), takesUpdates: true });
    expect(bytesOf(plan)).toEqual(['010000000007', '00']);
  });
});
