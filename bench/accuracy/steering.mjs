// Fixed mode with shifts forbidden: the trim alone must hold the offset from autumn into winter.
import { countHeld, createMeters } from './world.mjs';

const DAYS = 120;
const SETTLED_AFTER_DAYS = 40;

export async function runSteering(backend, fleet) {
  const meters = createMeters(fleet, {
    start: '2025-10-01T00:00:00Z',
    rtc: { mode: 'fixed', maxShiftMs: 0 },
    link: { contactEveryDays: 1 },
  });
  const link = await backend.connect(meters);
  const worstOffsetsS = meters.map(() => 0);
  await link.run(DAYS, (day) => {
    if (day <= SETTLED_AFTER_DAYS) return;
    meters.forEach(
      ({ offsetMs }, i) => (worstOffsetsS[i] = Math.max(worstOffsetsS[i], Math.abs(offsetMs) / 1000)),
    );
  });
  return { worstOffsetsS, updates: meters.map((meter) => meter.updatesApplied), held: await countHeld(link) };
}
