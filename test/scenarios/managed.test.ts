// The first weeks of each fleet that the accuracy benchmark runs for four months.
import { ClockLoop } from '../support/clock-loop.mjs';
import {
  createManagedFleet,
  MANAGED_FLEETS,
  missedTargets,
  runManagedFleet,
} from '../support/managed-fleets.mjs';

const [DAYS, FROM_DAY] = [48, 36];
/** The curves are younger than the benchmark's, so this much more error is allowed, in s/day. */
const YOUTH = 0.03;

function connect(meters) {
  const loop = new ClockLoop(meters);
  loop.install();
  return loop;
}

test.each(Object.entries(MANAGED_FLEETS))('%s', async (_, fleet) => {
  const { gatewayDrift } = fleet.world.find((layer) => layer.timeSources)?.timeSources ?? {};
  const early = gatewayDrift ? { timeSources: { gatewayDrift: { ...gatewayDrift, fromDay: 15 } } } : {};
  const run = await runManagedFleet(
    connect,
    () => createManagedFleet(fleet, { seed: 7, meters: 12 }, early),
    DAYS,
    FROM_DAY,
  );
  const most = fleet.overOracle ? 0.25 : fleet.most && fleet.most + YOUTH;
  expect({ ...run, missed: missedTargets({ ...fleet, most }, run) }).toMatchObject({ missed: [] });
});
