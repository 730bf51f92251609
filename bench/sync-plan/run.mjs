// How many settings the sync plan needs, beside the best fixed schedule. docs/accuracy.md describes the method.
import { Command, InvalidArgumentError } from 'commander';
import { compareWithSchedules, followPlan, PLAN_FLEETS } from '../../test/support/sync-plan.mjs';

function count(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a positive whole number.');
  return Number(text);
}

const { seeds, firstSeed, meters, days, fleets } = new Command('npm run bench:sync-plan --')
  .option('--seeds <count>', 'fleets that are pooled for each row', count, 2)
  .option('--first-seed <number>', 'tune on other seeds than the default', count, 9301)
  .option('--meters <count>', 'meters in a fleet', count, 100)
  .option('--days <count>', 'days from installation', count, 365)
  .option('--fleets <pattern>', 'which rows to run', (text) => new RegExp(text), /./)
  .parse()
  .opts();

const pct = (share) => +(100 * share).toFixed(2);
const schedule = (best) => (best ? `${best.settings.toFixed(1)} (every ${best.everyDays} d)` : 'none holds');

const rows = {};
for (const [name, fleet] of Object.entries(PLAN_FLEETS).filter(([name]) => fleets.test(name))) {
  const courses = Array.from({ length: seeds }, (_, i) =>
    followPlan(fleet, days, { seed: firstSeed + i, meters }),
  );
  const { plan, fixed, lenient } = compareWithSchedules(courses.flat());
  rows[name] = {
    plan: +plan.settings.toFixed(1),
    worstDayPct: pct(plan.worstDay),
    allDaysPct: pct(plan.allDays),
    setByHeldPct: pct(plan.setByHeld),
    'fixed, 99% every day': schedule(fixed),
    'fixed, 99% on average': schedule(lenient),
  };
  console.error(`${name}: ${JSON.stringify(rows[name])}`);
}
console.log(`Settings a meter in ${days} days, for ${seeds} x ${meters} simulated meters with no trim:`);
console.table(rows);
