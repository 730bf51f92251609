// The fleet: meters with serial numbers behind gateways, a small pilot of another model, and one day of their data.
import { idOf, range, scatter } from '../speed/load.mjs';

const HOUR_MS = 3_600_000;
const START_MS = Date.UTC(2025, 3, 1);
const METERS_A_GATEWAY = 500;
const PILOT_METERS = 20;
/** The hours at which the clock is read as well as the temperature. */
const CLOCK_HOURS = [0, 12, 23];

export const HOURS = 24;
export const PROFILES = {
  meter: { rtc: { part: 'mcp79410', maxShiftMs: 5000 } },
  pilot: { rtc: { part: 'mcp79410', mode: 'table', maxShiftMs: 5000 }, policy: { canaryPct: 100 } },
};

export const timeOf = (hour) => new Date(START_MS + hour * HOUR_MS).toISOString();
const TIMES = range(0, HOURS).map(timeOf);

export const registrationOf = (n) => ({
  id: idOf(n),
  profile: n < PILOT_METERS ? 'pilot' : 'meter',
  group: `gateway-${Math.floor(n / METERS_A_GATEWAY)}`,
});

/** Crystals are up to 40 ppm off, so most meters need an update. */
export function dayOf(n) {
  const device = idOf(n);
  const [meanC, errorPpm] = [18 + 8 * scatter(n, 1), 40 * scatter(n, 2)];
  let offsetMs = 0;
  return TIMES.map((at, hour) => {
    const tempC = meanC + 5 * Math.sin((hour / 24) * 2 * Math.PI);
    const sample = { device, at, tempC: Math.round(tempC * 100) / 100 };
    if (CLOCK_HOURS.includes(hour)) sample.offsetMs = Math.round(offsetMs + 20 * scatter(n, hour + 3));
    offsetMs += 3.6 * (errorPpm - 0.035 * (tempC - 25) ** 2);
    return sample;
  });
}

/** A prime, so that the messages come from all over the fleet, and none from a device that has sent one. */
const STRIDE = 10_000_019;

/** A sample from some quarters of an hour after a device's day. One message in 96 has a clock reading. */
export function liveSampleOf(i, devices, quarters) {
  const { device, tempC, offsetMs } = dayOf((i * STRIDE) % devices).at(-1);
  return { device, at: timeOf(HOURS - 1 + quarters / 4), tempC, ...(i % 96 === 0 && { offsetMs }) };
}

/** The numbers from `from` up to `to`, `size` at a time, each made only when it is asked for. */
export function* runsOf(from, to, size) {
  for (let first = from; first < to; first += size) yield range(first, Math.min(to, first + size));
}
