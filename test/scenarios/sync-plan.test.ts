import { compareWithSchedules, followPlan, PLAN_FLEETS } from '../support/sync-plan.mjs';

test.each(['temperatures', 'no temperatures, whole seconds'])(
  'with %s, the sync plan holds 99%% of a fleet with under half the settings of the best fixed schedule',
  (name) => {
    const courses = followPlan(PLAN_FLEETS[name], 45, { seed: 7, meters: 100 });
    const { plan, fixed, lenient } = compareWithSchedules(courses);
    expect(plan.worstDay).toBeGreaterThanOrEqual(0.99);
    expect(plan.setByHeld).toBeGreaterThan(0.98);
    expect(plan.settings).toBeLessThan(Math.min(fixed.settings, lenient.settings) / 2);
  },
);
