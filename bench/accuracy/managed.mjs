// Fleets that somebody already manages: 120 days from late August, judged over the last 80.
import { fixedSection, rtcSettingsSchema } from '#devices';
import { DAY_MS, summarize } from '#simulator';
import {
  createManagedFleet,
  errorsAsFound,
  MANAGED_FLEETS,
  missedTargets,
  runManagedFleet,
} from '../../test/support/managed-fleets.mjs';

const [DAYS, FROM_DAY] = [120, 40];

/** The oracle of fixed mode knows each crystal, and at each contact cancels its mean error since the last. */
function oracleSPerDay(twins) {
  for (const twin of twins) {
    const { rtc, link } = twin.scenario;
    const runDays = twin.runDays.bind(twin);
    let lastMs = 0;
    twin.runDays = (...args) => {
      if (twin.ageMs > 0 && (twin.ageMs / DAY_MS) % link.contactEveryDays === 0) {
        const errorPpm = (1e6 * (twin.untrimmedDriftMs - lastMs)) / (link.contactEveryDays * DAY_MS);
        lastMs = twin.untrimmedDriftMs;
        twin.deliver({
          version: twin.version + 1,
          rtc: fixedSection(rtcSettingsSchema.parse(rtc), -errorPpm),
        });
      }
      runDays(...args);
    };
  }
  return summarize(errorsAsFound(twins, DAYS, FROM_DAY)).mean;
}

/** One row for each fleet whose name matches `pattern`: means over the seeds, or the worst where the name says so. */
export async function runManaged(backend, seeds, world, pattern) {
  const rows = {};
  for (const [name, fleet] of Object.entries(MANAGED_FLEETS).filter(([name]) => pattern.test(name))) {
    const runs = [];
    for (const seed of seeds) {
      const create = () => createManagedFleet(fleet, { seed }, world);
      const run = await runManagedFleet(backend.connect, create, DAYS, FROM_DAY);
      if (fleet.overOracle) run.oracle = oracleSPerDay(create());
      runs.push({ ...run, missed: missedTargets(fleet, run) });
      const figures = JSON.stringify(runs.at(-1), (_, value) => (value?.toFixed ? +value.toFixed(3) : value));
      console.error(`${name}, seed ${seed}: ${figures}`);
    }
    const over = (field) => summarize(runs.map((run) => run[field]));
    rows[name] = {
      asFound: +over('asFound').mean.toFixed(2),
      mean: +over('mean').mean.toFixed(3),
      worstMean: +over('mean').worst.toFixed(3),
      mostWorse: over('worse').worst,
      mostHeld: over('held').worst,
      coveredPct: Math.round(over('coveredPct').mean),
      seedsMissed: runs.filter(({ missed }) => missed.length > 0).length,
    };
  }
  return rows;
}
