// Logs of one clock that mislead a plain fit, each through the whole controller.
import { DAY_MS, HOUR_MS } from '#calibration';
import { curvesOf } from '#control';
import { fitClock } from '../../../devices/src/public.js';
import { START_MS, typesOf } from '../../../../test/support/clock-log.js';
import { MemoryFleet } from '../../../../test/support/memory-fleet.mjs';

const crystalPpm = (tempC) => 20 - 0.036 * (tempC - 24) ** 2;
const weatherC = (hour) => 14 + 6 * Math.sin(hour / 3.82) + 7 * Math.sin(hour / 41);
/** Deterministic noise of about the size `ms`. */
const jitter = (index, ms) => ms * Math.sin(index * index * 1.7);

/** Samples `everyHours` apart. `change` may alter each, and may move the clock by giving it a `movedMs`. */
function logOf(days, everyHours, change, { tempAt = weatherC, ppmAt = crystalPpm, startMs = 0 } = {}) {
  let offsetMs = startMs;
  return Array.from({ length: (days * 24) / everyHours + 1 }, (_, index) => {
    const hour = index * everyHours;
    for (let part = 0.5; part < 6 && index > 0; part++)
      offsetMs += 0.6 * everyHours * ppmAt(tempAt(hour - (part * everyHours) / 6));
    const sample = { atMs: START_MS + Math.round(hour * HOUR_MS), tempC: tempAt(hour), offsetMs };
    const { movedMs = 0, ...changed } = change({ ...sample, hour, index }) ?? {};
    offsetMs += movedMs;
    return { ...sample, ...changed };
  });
}

const daily = ({ hour, offsetMs }) => ({
  offsetMs: hour % 24 === 0 ? offsetMs + jitter(hour, 20) : undefined,
});

function outcomeOf(samples, rtc = {}) {
  const fleet = new MemoryFleet();
  fleet.addProfile('p', { rtc: { part: 'mcp79410', maxShiftMs: 60_000, ...rtc }, policy: { canaryPct: 0 } });
  fleet.register({ id: 'a', profile: 'p' });
  fleet.ingest(samples.map((sample) => ({ device: 'a', ...sample })));
  fleet.settle();
  const row = fleet.devices.get('a');
  const { curve, offsets } = curvesOf(fleet.recordOf(row)).rtc;
  const at = (wantedC) => curve.find(({ tempC }) => tempC === wantedC);
  return {
    at,
    noiseMs: offsets.noiseMs,
    alerts: typesOf(row.alerts),
    update: fleet.pull()[0],
    state: row.state,
  };
}

const expectCurve = ({ at }, tempC, withinPpm) =>
  expect(Math.abs(at(tempC).errorPpm - crystalPpm(tempC))).toBeLessThan(withinPpm);

describe('dense readings', () => {
  test('are not averaged across steps, even if one interval in eleven holds one', () => {
    const samples = logOf(12, 1 / 6, ({ index, offsetMs }) => ({
      offsetMs: offsetMs + jitter(index, 12),
      movedMs: (index * 7919) % 101 < 9 ? (index % 3 ? -1 : 1) * (300 + ((index * 37) % 1200)) : 0,
    }));
    expectCurve(outcomeOf(samples), 15, 0.8);
  });

  test('of whole seconds are exact if they are sent on the tick', () => {
    const samples = logOf(14, 1, ({ atMs, offsetMs, index }) => {
      const readMs = Math.round(offsetMs + jitter(index, 12));
      return { atMs: atMs - readMs, offsetMs: readMs, movedMs: offsetMs > 2000 ? -2000 : 0 };
    });
    const outcome = outcomeOf(samples);
    expectCurve(outcome, 15, 0.5);
    expect(outcome.noiseMs).toBeLessThan(50);
  });

  test('of whole seconds stay coarse if they are polled at a creeping phase', () => {
    const samples = logOf(14, 1, ({ atMs, offsetMs, index }) => {
      const polledMs = atMs + 37 * index;
      return { atMs: polledMs, offsetMs: 1000 * Math.floor((polledMs + offsetMs) / 1000) - polledMs };
    });
    const outcome = outcomeOf(samples);
    expectCurve(outcome, 15, 1);
    expect(outcome.noiseMs).toBeGreaterThan(280);
  });

  test('that saw to and fro six hours behind are named as a time zone', () => {
    const sawing = ({ offsetMs }) => ({ movedMs: offsetMs > 3500 - 6 * HOUR_MS ? -2000 : 0 });
    expect(outcomeOf(logOf(5, 0.25, sawing, { startMs: 1500 - 6 * HOUR_MS })).alerts).toContain(
      'clock-time-zone',
    );
  });
});

describe('a clock that gains 1.4 s a day, and reads 1, 3, 1, 3 since it is set at 2 s,', () => {
  const samples = logOf(
    50,
    6,
    ({ hour, offsetMs }) => {
      const readMs = hour % 24 === 0 ? 1000 * Math.round(offsetMs / 1000) : undefined;
      return { offsetMs: readMs, movedMs: readMs >= 2000 ? -offsetMs : 0 };
    },
    { tempAt: () => 25, ppmAt: () => 16.2, startMs: 1400 },
  );
  const expectAdmitted = ({ errorPpm, sigmaPpm }) => {
    expect(Math.abs(errorPpm - 16.2)).toBeLessThan(2 * sigmaPpm);
    expect(sigmaPpm).toBeLessThan(4);
  };

  test('is named, trimmed and not shifted', () => {
    const { at, alerts, update } = outcomeOf(samples, { resolutionMs: 1000 });
    expectAdmitted(at(25));
    expect([alerts.includes('clock-resynced'), update.shiftMs]).toEqual([true, undefined]);
  });

  test('raises no such alert once the rule is declared', () => {
    const { at, alerts } = outcomeOf(samples, {
      resolutionMs: 1000,
      sync: { when: 'after-reading', overS: 2 },
    });
    expectAdmitted(at(25));
    expect(alerts).not.toContain('clock-resynced');
  });

  test('is fitted as well by the library', () => {
    const dated = samples.map(({ atMs, ...readings }) => ({ at: new Date(atMs).toISOString(), ...readings }));
    expectAdmitted(
      fitClock({ rtc: { part: 'mcp79410' }, samples: dated }).curve.find(({ tempC }) => tempC === 25),
    );
  });
});

describe('the curve is not bent by', () => {
  test('a sensor that dies', () => {
    const outcome = outcomeOf(
      logOf(20, 1, (sample) => ({ ...daily(sample), ...(sample.hour > 290 && { tempC: -127 }) })),
    );
    expectCurve(outcome, 15, 0.5);
    expect(outcome.alerts).toContain('sensor-fault');
  });

  test('a true 0.00 C for 60 hours, which looks like a stuck sensor', () => {
    const tempAt = (hour) => (hour >= 200 && hour < 260 ? 0 : weatherC(hour));
    expectCurve(outcomeOf(logOf(20, 1, daily, { tempAt })), 15, 0.5);
  });

  test("a sensor's power-on 85 C among daily samples", () => {
    const tempAt = (hour) => 15 + 6 * Math.sin(hour / 34);
    expectCurve(
      outcomeOf(logOf(20, 24, ({ index }) => (index === 17 ? { tempC: 85 } : {}), { tempAt })),
      15,
      1,
    );
  });
});

describe('at a steady 25 C', () => {
  const steady = (days, change, ppm = 20, startMs = 0) =>
    logOf(days, 24, change, { tempAt: () => 25, ppmAt: () => ppm, startMs });

  test('a step of 18 s is named as GPS time, and only the drift is shifted', () => {
    const { alerts, update } = outcomeOf(steady(13, ({ index }) => ({ movedMs: index === 9 ? 18_000 : 0 })));
    expect([alerts.includes('clock-gps-time'), update.shiftMs]).toEqual([
      true,
      expect.closeTo(-13 * 1728, -2),
    ]);
  });

  test('a step of 18 s that puts a slow clock right is no GPS time', () => {
    const { alerts } = outcomeOf(steady(14, ({ index }) => ({ movedMs: index === 10 ? 18_000 : 0 }), -20));
    expect(alerts).not.toContain('clock-gps-time');
  });

  test('a reading that arrives again 48 s later is left out', () => {
    const samples = steady(20, () => ({}), 15).flatMap((sample) => [
      sample,
      { ...sample, atMs: sample.atMs + 48_000, offsetMs: sample.offsetMs - 48_000 },
    ]);
    expect(outcomeOf(samples).update.shiftMs).toBeCloseTo(-20 * 1296, -2);
  });

  test('an RC oscillator that has drifted 4 hours is no time zone', () => {
    const { at, alerts } = outcomeOf(steady(7, () => ({}), -24_000));
    expect(at(25).errorPpm).toBeCloseTo(-24_000, -1);
    expect(alerts).toEqual(expect.arrayContaining(['clock-offset', 'clock-drift', 'trim-saturated']));
  });

  test('a clock that has stopped is named, and gets nothing', () => {
    const stops = ({ index }) => (index > 8 ? { offsetMs: 8 * 1728 - (index - 8) * DAY_MS } : {});
    const { alerts, update, state } = outcomeOf(steady(12, stops));
    expect([alerts, update, state.summary.rateSPerDay]).toEqual([
      ['clock-offset', 'clock-stopped'],
      undefined,
      undefined,
    ]);
  });

  test('readings that agree on nothing but being far out raise the offset alert', () => {
    const { alerts } = outcomeOf(steady(12, ({ index }) => ({ offsetMs: 500_000 + jitter(index, 400_000) })));
    expect(alerts).toContain('clock-offset');
  });

  test('a clock that no hypothesis fits any more has a wide sigma, no standing and no update', () => {
    const erratic = ({ index }) => (index > 50 ? { offsetMs: jitter(index, 9000) } : {});
    const { at, update, state } = outcomeOf(steady(57, erratic, 0.3));
    expect([at(25).sigmaPpm > 10, state.urgency, update]).toEqual([true, -1, undefined]);
  });

  test('a shift is a multiple of shiftStepMs', () => {
    expect(
      outcomeOf(
        steady(5, () => ({})),
        { shiftStepMs: 1000 },
      ).update.shiftMs,
    ).toBe(-9000);
  });
});

test("a step of 1 s in a gateway's time is named on every clock of its group, and none is shifted for it", () => {
  const fleet = new MemoryFleet();
  fleet.addProfile('p', { rtc: { part: 'mcp79410', maxShiftMs: 60_000 }, policy: { canaryPct: 0 } });
  const trueMs = Array.from({ length: 8 }, (_, unit) => {
    const device = `d${unit}`;
    fleet.register({ id: device, profile: 'p', group: 'north' });
    const ppmAt = (tempC) => crystalPpm(tempC) - 24 + 2.5 * unit;
    const samples = logOf(
      20,
      3,
      (sample) => ({ ...daily(sample), movedMs: sample.hour === 339 ? 1000 : 0 }),
      { ppmAt },
    );
    fleet.ingest(samples.map((sample) => ({ device, ...sample })));
    return samples.at(-1).offsetMs - 1000;
  });
  fleet.settle();
  for (const { alerts } of fleet.devices.values()) expect(typesOf(alerts)).toContain('reference-step');
  const leftMs = fleet
    .pull()
    .flatMap(({ device, shiftMs }) => (shiftMs ? Math.abs(trueMs[device.slice(1)] + shiftMs) : []));
  expect(leftMs.length).toBeGreaterThan(4);
  expect(Math.max(...leftMs)).toBeLessThan(200);
});
