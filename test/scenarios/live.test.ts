// Fleets that upload each sample alone, with their temperatures deferred and with a refit for every one.
import { createFleet, HARD_WORLD, withSensor } from '#simulator';
import { ClockLoop } from '../support/clock-loop.mjs';

const DAYS = 16;
const FLEETS = [
  { name: 'tables and shifts', world: [] },
  { name: 'fixed trims that steer', world: [{ rtc: { mode: 'fixed', maxShiftMs: 0 } }] },
  { name: 'a staged rollout', world: [{ profile: { policy: { canaryPct: 25 } } }] },
  {
    name: 'sensors that a reference corrects',
    world: [withSensor('s1c17w18', { biasC: 4, referenceEveryHours: 48 })],
  },
];

function run(world, seed, defers) {
  const loop = new ClockLoop(createFleet(HARD_WORLD, { meters: 4, seed }, ...world));
  loop.fleet.defers = defers;
  loop.install();
  let squaresS2 = 0;
  loop.runLive(DAYS, (day) => {
    if (day > DAYS / 2) for (const { offsetMs } of loop.meters) squaresS2 += (offsetMs / 1000) ** 2;
  });
  const updates = loop.records.flatMap((record) => record.updates);
  return {
    refits: loop.fleet.refits,
    offsetS: Math.sqrt(squaresS2 / loop.meters.length / (DAYS / 2)),
    updates: updates.length,
    verified: loop.records.filter(({ state }) => state.outcome === 'verified').length,
    wave: loop.fleet.profiles.get('meter').rollout.wave,
  };
}

test.each(FLEETS.map((fleet, i) => ({ ...fleet, seed: i + 1 })))(
  'deferring keeps time as well with $name',
  ({ world, seed }) => {
    const [deferring, refitting] = [run(world, seed, true), run(world, seed, false)];
    expect(deferring.refits).toBeLessThan(refitting.refits / 5);
    expect(deferring.offsetS).toBeLessThan(1.2 * refitting.offsetS + 0.1);
    expect(deferring.updates).toBeLessThanOrEqual(1.2 * refitting.updates);
    expect(deferring.verified).toBeGreaterThan(0);
    expect(deferring).toMatchObject({ verified: refitting.verified, wave: refitting.wave });
  },
);
