// Meters with no trim, under a head-end that follows the sync plan, beside the fixed schedules that could replace it.
// The benchmark runs these on several seeds, and test/scenarios/sync-plan.test.ts runs a short one.
import { CLIMATES, createFleet, DAY_MS, HARD_WORLD } from '#simulator';
import { ClockLoop } from './clock-loop.mjs';

const LIMIT_MS = 10_000;
const HELD_SHARE = 0.99;

const COMMON = {
  start: '2025-08-25T00:00:00Z',
  rtc: { part: 'none', mode: 'fixed', maxShiftMs: 0 },
  profile: { policy: { maxOffsetS: LIMIT_MS / 1000 } },
  site: { weather: [CLIMATES.maritime, CLIMATES.continental, CLIMATES.desert] },
  link: { contactEveryDays: 1 },
  telemetry: { readAtOwnHour: true, roundsDown: false },
};
const BLIND = { telemetry: { tempEveryMinutes: Infinity } };
const SECONDS = { rtc: { resolutionMs: 1000 } };
/** A meter has no rate until it has been read twice, so one that is read weekly is read daily at first. */
const WEEKLY = (day) => day < 3 || day % 7 === 0;

export const PLAN_FLEETS = {
  temperatures: { world: [] },
  'temperatures, whole seconds': { world: [SECONDS] },
  'no temperatures': { world: [BLIND] },
  'no temperatures, whole seconds': { world: [BLIND, SECONDS] },
  'no temperatures, whole seconds, settings not reported': { world: [BLIND, SECONDS], silent: true },
  'no temperatures, whole seconds, settings not reported, never declared': {
    world: [BLIND, SECONDS, { rtc: { sync: { when: 'never' } } }],
    silent: true,
  },
  'temperatures, whole seconds, read weekly': { world: [SECONDS], isReadOn: WEEKLY },
  'no temperatures, whole seconds, read weekly': { world: [BLIND, SECONDS], isReadOn: WEEKLY },
};

/** The devices that `GET /v1/reports/sync-plan` lists at `nowMs`. test/e2e/sync-plan.test.ts checks that the two agree. */
export function plannedIds(fleet, nowMs, days, time = 'setByMs') {
  const isDue = (due) => due?.[time] <= nowMs + days * DAY_MS && !(due.keptUntilMs >= nowMs);
  return [...fleet.devices].filter(([, { state }]) => isDue(state.summary?.due)).map(([id]) => id);
}

/**
 * At the end of each day the head-end uploads, and sets the meters whose `setBy` comes before its next round. Gives each
 * meter's true course: its offset at the start, what it had gained by each day, and the days on which it was set.
 */
export function followPlan({ world, silent, isReadOn = () => true }, days, ...overrides) {
  const meters = createFleet(HARD_WORLD, COMMON, ...world, ...overrides);
  for (const meter of meters) {
    const [upload, startMs] = [meter.upload.bind(meter), meter.nowMs];
    const isRead = ({ atMs }) => isReadOn(Math.floor((atMs - startMs) / DAY_MS));
    meter.upload = () =>
      upload()
        .map((sample) => (isRead(sample) ? sample : { ...sample, offsetMs: undefined }))
        .filter(({ offsetMs, tempC }) => (offsetMs ?? tempC) !== undefined);
  }
  const loop = new ClockLoop(meters);
  loop.install();
  const courses = meters.map(({ offsetMs }) => ({
    offsetMs,
    gainedMs: [0],
    setOn: new Set(),
    forecasts: [],
  }));
  for (let day = 1; day <= days; day++) {
    loop.run(1);
    const { nowMs } = meters[0];
    const planned = new Set(plannedIds(loop.fleet, nowMs, 1));
    meters.forEach((meter, i) => {
      const { gainedMs, setOn, forecasts } = courses[i];
      gainedMs.push(meter.driftMs);
      const { setByMs } = loop.fleet.devices.get(meter.id).state.summary.due ?? {};
      if (setByMs > nowMs)
        forecasts.push({ day, offsetMs: meter.offsetMs, days: (setByMs - nowMs) / DAY_MS });
      if (!planned.has(meter.id)) return;
      meter.offsetMs = 0;
      setOn.add(day);
      if (!silent)
        loop.fleet.ingest([{ device: meter.id, atMs: nowMs + 1000, clockReset: true, offsetMs: 0 }]);
    });
  }
  return courses;
}

/** Judges a way of setting clocks by their true offsets at the end of each day, just before that day's settings. */
function judge(courses, isSet) {
  const days = courses[0].gainedMs.length - 1;
  const inside = Array(days).fill(0);
  let settings = 0;
  courses.forEach((course, i) => {
    let { offsetMs } = course;
    for (let day = 1; day <= days; day++) {
      offsetMs += course.gainedMs[day] - course.gainedMs[day - 1];
      if (Math.abs(offsetMs) <= LIMIT_MS) inside[day - 1]++;
      if (isSet(i, day)) [offsetMs, settings] = [0, settings + 1];
    }
  });
  return {
    settings: settings / courses.length,
    worstDay: Math.min(...inside) / courses.length,
    allDays: inside.reduce((sum, count) => sum + count) / days / courses.length,
  };
}

/** With hindsight, the longest interval whose `share` is 99%. All are set on the same day, or a part of them each day. */
function bestSchedule(courses, share) {
  for (let everyDays = 60; everyDays > 0; everyDays--) {
    const best = [(_, day) => day % everyDays === 0, (i, day) => (day + i) % everyDays === 0]
      .map((isSet) => judge(courses, isSet))
      .find((result) => result[share] >= HELD_SHARE);
    if (best) return { everyDays, ...best };
  }
}

/** The share of all the `setBy` times that were given at which the clock, left alone, would still have been inside. */
function setByHeld(courses) {
  const held = courses.flatMap(({ gainedMs, forecasts }) =>
    forecasts.flatMap(({ day, offsetMs, days }) => {
      const whole = day + Math.floor(days);
      if (whole + 1 >= gainedMs.length) return [];
      const thenMs = gainedMs[whole] + (days % 1) * (gainedMs[whole + 1] - gainedMs[whole]);
      return Math.abs(offsetMs + thenMs - gainedMs[day]) <= LIMIT_MS;
    }),
  );
  return held.filter(Boolean).length / held.length;
}

/** `fixed` holds 99% of the meters on every day, and `lenient` only on average over the days. */
export function compareWithSchedules(courses) {
  return {
    plan: { ...judge(courses, (i, day) => courses[i].setOn.has(day)), setByHeld: setByHeld(courses) },
    fixed: bestSchedule(courses, 'worstDay'),
    lenient: bestSchedule(courses, 'allDays'),
  };
}
