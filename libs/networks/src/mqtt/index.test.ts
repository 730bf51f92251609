import { trimtabTopics } from './index.js';

const ROW = { at: '2026-03-01T00:00:00Z', offsetMs: 12 };
const read = (topic, body: unknown = ROW) => trimtabTopics.read({ topic, body });

describe("Trimtab's own topics", () => {
  it('subscribes under the scope', () => {
    expect(trimtabTopics.topics(undefined)).toEqual(['trimtab/+/telemetry', 'trimtab/+/ack']);
    expect(trimtabTopics.topics('grid/north')).toEqual(['grid/north/+/telemetry', 'grid/north/+/ack']);
  });

  it("reads one row, a list, and the REST API's body", () => {
    for (const body of [ROW, [ROW], { samples: [ROW] }]) {
      expect(read('trimtab/m1/telemetry', body)).toMatchObject({ device: 'm1', samples: [ROW], acks: [] });
    }
    for (const body of [ROW, [ROW], { acks: [ROW] }]) {
      expect(read('a/ack/m1/ack', body)).toMatchObject({ device: 'm1', samples: [], acks: [ROW] });
    }
  });

  it.each([
    ['a%2Fb%2Bc%23d%25', 'a/b+c#d%'],
    ['Zähler 7:$', 'Zähler 7:$'],
    ['x%EF%BF%BF', 'x\uffff'],
  ])('reads the level %s', (level, device) => {
    expect(read(`trimtab/${level}/telemetry`)).toMatchObject({ device });
  });

  it.each([
    ['trimtab/%41/ack', 'as "A"'],
    ['trimtab/a%2fb/ack', 'as "a%2Fb"'],
    ['trimtab/100%/ack', 'as %25'],
    ['trimtab//ack', '1 to 128 printable'],
    ['trimtab/%00/ack', '1 to 128 printable'],
    ['trimtab/m1/update', 'must be SCOPE/DEVICE/telemetry'],
  ])('refuses the topic %s', (topic, reason) => {
    expect(() => read(topic)).toThrow(reason);
  });

  it('refuses a body that holds no rows, or too many', () => {
    const topic = 'trimtab/m1/telemetry';
    expect(() => read(topic, null)).toThrow('message must be a JSON object');
    expect(() => read(topic, { samples: ROW })).toThrow('samples must be a list');
    expect(() => read(topic, Array(10_001).fill(ROW))).toThrow('at most 10000 rows');
  });

  it('publishes an update beside the topic that the device was heard on', async () => {
    const { device, address } = read('grid/north/a%2Fb/telemetry');
    const published: unknown[] = [];
    const queue = trimtabTopics.queueByBroker(async (...call) => void published.push(call), device, address);
    await queue.push([{ port: 1, bytes: Buffer.from('{"device":"ä"}') }], 5000);
    expect(published).toEqual([['grid/north/a%2Fb/update', '{"device":"ä"}', 5000]]);
  });
});
