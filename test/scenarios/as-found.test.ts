// What was in a clock before us, and what happens to it later.
import { managementSentences } from '#control';
import { followsTemperature } from '#devices';
import { CLIMATES } from '#simulator';
import { installedLoop, typesOf, worstMissPpm } from '../support/clock-log.js';

const ONE = { meters: 1, crystal: { peakPpm: 20, peakSpreadPpm: 0 }, link: { contactEveryDays: 2 } };
const COLD = {
  start: '2025-11-01T00:00:00Z',
  site: { weather: [CLIMATES.continental] },
  rtc: { mode: 'fixed' },
};
const sentencesOf = ({ fleet, meters }) =>
  managementSentences(fleet.recordOf(fleet.devices.get(meters[0].id)));

/** What the meter gains in the next days, in s/day. */
function rateOver(loop, days) {
  const [meter] = loop.meters;
  const { driftMs } = meter;
  loop.run(days);
  return Math.abs(meter.driftMs - driftMs) / 1000 / days;
}

describe('a roll-back of a meter with a factory trim', () => {
  function rolledBack(firmware, days) {
    const loop = installedLoop(ONE, COLD, { firmware: { found: 'factory-trim', ...firmware } });
    const [meter] = loop.meters;
    const foundPpm = meter.correctionPpm;
    loop.run(days);
    const trimmedPpm = meter.correctionPpm;
    loop.fleet.commandRollout(meter.scenario.name, 'rollBack');
    loop.contact();
    return { loop, meter, foundPpm, trimmedPpm };
  }

  test('restores the registers that were read before the first write', () => {
    const { loop, meter, foundPpm, trimmedPpm } = rolledBack({ sendsRegisters: true }, 8);
    expect([trimmedPpm === foundPpm, meter.correctionPpm]).toEqual([false, foundPpm]);
    expect(sentencesOf(loop)).toContain(`found with a trim of ${foundPpm.toFixed(1)} ppm`);
  });

  test('restores the trim that the first write was measured to replace', () => {
    const { loop, meter, foundPpm } = rolledBack({}, 24);
    expect(Math.abs(meter.correctionPpm - foundPpm)).toBeLessThan(2.5);
    expect(sentencesOf(loop)).toContain('The first update replaced a trim');
  });

  test('keeps the trim in force, and says so, while the trim as found is unknown', () => {
    const loop = installedLoop(ONE, COLD, { firmware: { found: 'factory-trim' } });
    const [meter] = loop.meters;
    while (meter.trimsApplied === 0) loop.run(2);
    const trimmedPpm = meter.correctionPpm;
    loop.fleet.command(meter.id, 'rollBack');
    loop.contact();
    expect([meter.correctionPpm, loop.records[0].updates.at(-1).reason]).toEqual([
      trimmedPpm,
      expect.stringContaining('The trim as found is not known'),
    ]);
  });
});

test('compensation that adds to ours is declared, and only the rest is trimmed', () => {
  const loop = installedLoop(ONE, COLD, {
    rtc: { mode: 'table', builtIn: 'adds' },
    firmware: { found: 'added-table' },
  });
  loop.run(20);
  expect(rateOver(loop, 10)).toBeLessThan(0.06);
  expect(
    worstMissPpm(loop.records[0].calibration(), (tempC) => loop.meters[0].errorPpmAtReading(tempC)),
  ).toBeLessThan(1.5);
});

test.each([
  ['its registers', { sendsRegisters: true }],
  ['its rate alone', {}],
])('a trim that a battery swap cleared is named by %s, and sent again', (_, firmware) => {
  const loop = installedLoop(ONE, { firmware });
  loop.run(20);
  loop.meters[0].swapBattery();
  loop.run(6);
  expect(typesOf(loop.records[0].findings)).toContain('trim-lost');
  expect(rateOver(loop, 10)).toBeLessThan(0.06);
  expect([loop.records[0].held, typesOf(loop.records[0].findings)]).toEqual([false, []]);
});

test.each(['table', 'fixed'])(
  'in %s mode, a meter whose sensor sticks at -20 C gets one value for its measured rate',
  (mode) => {
    let stuck = false;
    const readC = (trueC) => (stuck ? -20 : trueC);
    const create = () => ({
      readC,
      meanReadingC: readC,
      report: (sample, trueC) => (sample.tempC = readC(trueC)),
    });
    const loop = installedLoop(ONE, {
      rtc: { mode },
      site: { weather: [CLIMATES.maritime] },
      sensor: { create },
    });
    loop.run(20);
    stuck = true;
    loop.run(10);
    expect(rateOver(loop, 10)).toBeLessThan(0.25);
    expect([followsTemperature(loop.records[0].events.at(-1).rtc), loop.records[0].held]).toEqual([
      false,
      false,
    ]);
  },
);

test('two groups of a profile can have different sync rules', () => {
  const loop = installedLoop({
    meters: 10,
    groups: ['north', 'south'],
    rtc: { resolutionMs: 1000 },
    telemetry: { roundsDown: false },
  });
  const north = loop.meters.filter(({ registration }) => registration.group === 'north');
  loop.run(30, () => north.forEach((meter) => Math.abs(meter.offsetMs) >= 1500 && (meter.offsetMs = 0)));
  const rules = loop.records.map(({ state }) => state.management?.sync?.rule.when);
  expect(rules).toEqual(loop.meters.map((meter) => (north.includes(meter) ? 'after-reading' : undefined)));
  expect(loop.alerts.filter(({ type }) => type === 'clock-resynced')).toMatchObject([
    { message: expect.stringMatching(/"north"|"south"/) },
  ]);
});
