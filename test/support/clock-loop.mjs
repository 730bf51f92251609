// Simulated meters wired straight to the controller, with the simulator's `Gateway` interface and no service.
import { curvesOf, trimEvents } from '#control';
import { MemoryFleet } from './memory-fleet.mjs';

export class ClockLoop {
  fleet = new MemoryFleet();

  constructor(meters) {
    this.meters = meters;
  }

  install() {
    for (const { name, rtc, profile } of new Set(this.meters.map((meter) => meter.scenario)))
      this.fleet.addProfile(name, { ...profile, rtc });
    for (const { registration } of this.meters) this.fleet.register(registration);
    this.fleet.settle();
    this.contact();
  }

  run(days, onDay) {
    for (let day = 1; day <= days; day++) {
      for (const meter of this.meters) meter.runDays(1);
      onDay?.(day);
      this.contact();
    }
  }

  /** Every meter is in touch every hour, so it uploads each sample alone. */
  runLive(days, onDay) {
    for (let hour = 1; hour <= 24 * days; hour++) {
      for (const meter of this.meters) meter.runDays(1 / 24);
      if (hour % 24 === 0) onDay?.(hour / 24);
      this.contact(this.meters);
    }
  }

  contact(meters = this.meters.filter((meter) => meter.connects())) {
    const { fleet } = this;
    const reached = new Map(meters.map((meter) => [meter.id, meter]));
    if (reached.size === 0) return;
    fleet.ingest([...reached.values()].flatMap((meter) => meter.upload()));
    fleet.settle();
    fleet.acknowledge(fleet.pull().flatMap((update) => reached.get(update.device)?.deliver(update) ?? []));
    fleet.settle();
  }

  calibration({ id }) {
    return curvesOf(this.fleet.currentRecordOf(this.fleet.devices.get(id))).rtc;
  }

  /** The open alerts of the profiles and the devices. */
  get alerts() {
    return [...this.fleet.profiles.values(), ...this.fleet.devices.values()].flatMap(({ alerts }) => alerts);
  }

  alertTypes() {
    return this.alerts.map(({ type }) => type);
  }

  /** Each meter as it stands now. */
  get records() {
    return this.meters.map(({ id }) => {
      const row = this.fleet.devices.get(id);
      const record = this.fleet.recordOf(row, -Infinity);
      return {
        ...row,
        events: trimEvents(record),
        findings: row.alerts,
        held: row.state.hold !== null,
        calibration: () => curvesOf(record).rtc,
      };
    });
  }
}
