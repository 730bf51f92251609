// A noiseless meter on a `MemoryFleet`, moved by hand through the controller's rules.
import { DAY_MS } from '#calibration';
import { sectionCorrection } from '#devices';
import { START_MS } from './clock-log.js';
import { MemoryFleet } from './memory-fleet.mjs';

export const dayMs = (day) => START_MS + day * DAY_MS;

export function fleetWith(policy = {}, rtc = {}) {
  const fleet = new MemoryFleet();
  fleet.addProfile('meter', { rtc: { part: 'mcp79410', ...rtc }, policy: { canaryPct: 0, ...policy } });
  return fleet;
}

export class BenchMeter {
  day = 0;
  offsetMs = 0;
  correctionPpm = 0;

  /** Its first update is planned at once, from its factory measurement. `trimFactor` -1 is backwards firmware. */
  constructor(fleet, { id = 'M', errorPpm = 20, trimFactor = 1, group = null } = {}) {
    Object.assign(this, { fleet, id, errorPpm, trimFactor });
    fleet.register({ id, profile: 'meter', group, factory: { errorPpm, tempC: 25 } });
    this.row = fleet.devices.get(id);
    this.report();
  }

  get states() {
    return this.row.updates.map(({ state }) => state);
  }

  get alerts() {
    return this.row.alerts.map(({ type }) => type);
  }

  report(more = {}) {
    this.fleet.ingest([
      { device: this.id, atMs: dayMs(this.day), tempC: 25, offsetMs: this.offsetMs, ...more },
    ]);
    this.fleet.settle();
  }

  run(days, more = {}) {
    for (let i = 0; i < days; i++) {
      this.day++;
      this.offsetMs += 86.4 * (this.errorPpm + this.trimFactor * this.correctionPpm);
      this.report(more);
    }
  }

  pull() {
    return this.fleet.pull(this.id)[0];
  }

  /** Pulls the due update, and answers it. */
  answer(status = 'applied', more = {}) {
    const update = this.pull();
    if (status === 'applied') {
      this.correctionPpm = sectionCorrection(update.rtc)(25);
      this.offsetMs += update.shiftMs ?? 0;
    }
    this.fleet.acknowledge([{ update: update.id, status, atMs: dayMs(this.day) + 1000, ...more }]);
    this.fleet.settle();
    return update;
  }

  command(command) {
    this.fleet.command(this.id, command);
    this.fleet.settle();
  }
}
