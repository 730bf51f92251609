// The accuracy benchmark. docs/accuracy.md describes the method; the exit status is 1 if a target is missed.
import { ROUGH_FIELD, summarize } from '#simulator';
import { Command, InvalidArgumentError, Option } from 'commander';
import { writeFileSync } from 'node:fs';
import { inProcess, throughService } from './backends.mjs';
import { compareLog } from './logs.mjs';
import { runManaged } from './managed.mjs';
import { plotErrors } from './plot.mjs';
import { runSteering } from './steering.mjs';
import { PERIOD_DAYS, runRivals, runTables, summarizeErrors } from './tables.mjs';
import { fieldFiles, WEATHER_SOURCE } from './world.mjs';

const SCENARIOS = ['clean', 'rough', 'fixed', 'managed', 'logs'];
const FIELDS = { clean: {}, rough: ROUGH_FIELD };
const COLOURS = ['#777777', '#8c6d31', '#9467bd', '#b8860b', '#111111', '#0b6fc2', '#d1491f'];

function count(text) {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError('It must be a positive whole number.');
  return Number(text);
}

function json(text) {
  try {
    return JSON.parse(text);
  } catch ({ message }) {
    throw new InvalidArgumentError(message);
  }
}

const options = new Command('npm run bench:accuracy --')
  .option('--seeds <count>', 'fleets for each scenario', count, 3)
  .option('--first-seed <number>', 'tune on other seeds than the default', count, 9001)
  .option('--meters <count>', 'meters in a fleet', count, 120)
  .addOption(new Option('--only <scenarios...>', 'what to run').choices(SCENARIOS).default(SCENARIOS))
  .option('--fleets <pattern>', 'which of the managed fleets to run', (text) => new RegExp(text), /./)
  .option('--world <json>', "changes to the simulator's scenario", json, {})
  .option('--in-process', 'leave out API and workers, for tuning')
  .option('--plot <file>', 'draw the table scenarios as SVG')
  .parse()
  .opts();

const { firstSeed, meters, world } = options;
const fleets = Array.from({ length: options.seeds }, (_, i) => ({ seed: firstSeed + i, meters, world }));
const figures = ({ mean, p95, worst }, digits) => ({
  mean: +mean.toFixed(digits),
  p95: +p95.toFixed(digits),
  worst: +worst.toFixed(digits),
});
const targets = {};

function check(name, value, least, most) {
  const target = least > 0 ? `${least} to ${most}` : `at most ${most}`;
  targets[name] = { value: +value.toFixed(3), target, met: value >= least && value <= most };
}

/** Runs each fleet in turn, and joins the lists and counts that come of them. */
async function overFleets(name, run) {
  const joined = {};
  for (const fleet of fleets) {
    console.error(`${name}, seed ${fleet.seed}`);
    for (const [key, value] of Object.entries(await run(fleet)))
      joined[key] = Array.isArray(value) ? [...(joined[key] ?? []), ...value] : (joined[key] ?? 0) + value;
  }
  return joined;
}

async function benchTables(backend, names) {
  const rivals = await overFleets('rivals', runRivals);
  const rows = { ...rivals };
  const oracle = summarizeErrors(rivals.Oracle);
  const byPart = {};
  for (const name of names) {
    const { errors, parts, updates, points, held } = await overFleets(name, (fleet) =>
      runTables(backend, fleet, FIELDS[name]),
    );
    rows[`Trimtab, ${name}`] = errors;
    for (const part of new Set(parts)) {
      const meanOf = (all) => +summarizeErrors(all.filter((_, i) => parts[i] === part)).mean.toFixed(3);
      byPart[part] = { oracle: meanOf(rivals.Oracle), ...byPart[part], [name]: meanOf(errors) };
    }
    const { mean, worst } = summarizeErrors(errors);
    const coveredPct = (some) => (100 * some.filter(({ covered }) => covered).length) / some.length;
    check(`${name}: mean over the oracle's`, mean / oracle.mean, 0, name === 'clean' ? 1.25 : 2.5);
    if (name === 'clean') check('clean: most updates for a meter', summarize(updates).worst, 0, 15);
    else check('rough: worst meter, s/day', worst, 0, 1);
    check(`${name}: % within 2 sigma, -40 to 85 C`, coveredPct(points), 90, 99);
    check(
      `${name}: % within 2 sigma, temperatures seen`,
      coveredPct(points.filter(({ seen }) => seen)),
      90,
      99,
    );
    check(`${name}: % of meters held`, (100 * held) / errors.length, 0, 1);
    console.log(`Updates a meter, ${name}:`, figures(summarize(updates), 1));
  }

  console.log('Error over the 180 days with no link, s/day:');
  console.table(
    Object.fromEntries(
      Object.entries(rows).map(([name, errors]) => [name, figures(summarizeErrors(errors), 3)]),
    ),
  );
  console.log('Its mean by part:');
  console.table(byPart);
  if (!options.plot) return;
  const lines = Object.entries(rows).map(([name, errors], i) => ({
    name,
    colour: COLOURS[i],
    values: errors[0].map((_, period) => summarize(errors.map((periods) => periods[period])).mean),
  }));
  writeFileSync(options.plot, plotErrors(lines, PERIOD_DAYS));
}

async function benchSteering(backend) {
  const { worstOffsetsS, updates, held } = await overFleets('fixed', (fleet) => runSteering(backend, fleet));
  console.log('Fixed mode:');
  console.table({
    'Largest offset after day 40, s': figures(summarize(worstOffsetsS), 1),
    Updates: figures(summarize(updates), 1),
  });
  check('fixed: 95th percentile of largest offset, s', summarize(worstOffsetsS).p95, 0, 10);
  check('fixed: % of meters held', (100 * held) / updates.length, 0, 1);
}

async function benchManaged(backend) {
  const rows = await runManaged(
    backend,
    fleets.map(({ seed }) => seed),
    world,
    options.fleets,
  );
  console.log('Fleets of 16 that are already managed, s/day over the last 80 of 120 days:');
  console.table(rows);
  check(
    'managed: runs that missed a target',
    Object.values(rows).reduce((sum, row) => sum + row.seedsMissed, 0),
    0,
    0,
  );
}

async function benchLogs(backend) {
  const files = fieldFiles('field');
  if (files.length === 0) console.log('No real log was tried: set FIELD_DATA_DIR.');
  for (const { name, text } of files) {
    const rows = await compareLog(backend, text);
    console.log(`${name}, measured:`);
    console.table(
      rows.map((row) =>
        Object.fromEntries(Object.entries(row).map(([key, value]) => [key, +value.toFixed(2)])),
      ),
    );
    check(
      `${name}: largest miss, ppm`,
      summarize(rows.map((row) => Math.abs(row.errorPpm - row.medianPpm))).worst,
      0,
      1.5,
    );
  }
}

console.log(`${options.seeds} x ${options.meters} simulated meters; weather: ${WEATHER_SOURCE}.`);
const backend = options.inProcess ? inProcess() : await throughService();
try {
  const tables = options.only.filter((name) => name in FIELDS);
  if (tables.length > 0) await benchTables(backend, tables);
  if (options.only.includes('fixed')) await benchSteering(backend);
  if (options.only.includes('managed')) await benchManaged(backend);
  if (options.only.includes('logs')) await benchLogs(backend);
} finally {
  await backend.stop();
}
console.table(targets);
process.exitCode = Object.values(targets).every(({ met }) => met) ? 0 : 1;
