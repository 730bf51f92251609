// How long one tenant's heaviest requests hold up another's small ones. docs/performance.md describes the method.
import { Command } from 'commander';
import { withStack } from '../speed/stack.mjs';
import { casesOf, seed } from './cases.mjs';
import { measure } from './measure.mjs';

const TARGETS = { heldMs: 150, peakMb: 400 };
const WITH_METER = { NODE_OPTIONS: `--import=${new URL('turn-meter.mjs', import.meta.url)}` };

const command = new Command('npm run bench:fairness --')
  .argument('[pattern]', 'which groups or cases to run', (text) => new RegExp(text), /./)
  .option('--digests', 'show a hash of each answer, to compare two builds')
  .parse();
const [pattern] = command.processedArgs;

await withStack('postgres', async ({ serve, tenant }) => {
  const setUp = await serve('api');
  const worker = await serve('worker');
  const [bystander, fleet, dense] = [await tenant(), await tenant(), await tenant()];
  await seed({ fleet, dense }, worker);
  await setUp.stop();

  const rows = {};
  for (const [group, cases] of Object.entries(casesOf({ fleet, dense }))) {
    const wanted = Object.entries(cases).filter(([name]) => pattern.test(group) || pattern.test(name));
    if (wanted.length === 0) continue;
    const api = await serve('api', WITH_METER);
    for (let i = 0; i < 20; i++) await bystander.send('GET', '/v1/status');
    for (const [name, requestsOf] of wanted) {
      const { figures, faults, digest } = await measure(api, bystander, [await requestsOf()].flat());
      const missed = Object.keys(TARGETS).filter((figure) => figures[figure] > TARGETS[figure]);
      rows[name] = { ...figures, missed: missed.join(), ...(command.opts().digests && { digest }) };
      console.error(`${name}: ${Object.values(rows[name]).join(' ')}`);
      for (const fault of faults) console.error(`  Not the expected answer. ${fault}`);
      if (faults.length > 0) process.exitCode = 1;
    }
    await api.stop();
  }
  console.log(
    `Targets: heldMs ${TARGETS.heldMs}, peakMb ${TARGETS.peakMb}. It took ${Math.round(process.uptime())} s.`,
  );
  console.table(rows);
});
