import type { Ack, ReadBack, Registration, Sample, Update } from '../messages.js';
import type { Random } from '../random.js';
import type { Scenario } from '../scenario.js';
import { DAY_MS, TICK_MS } from '../time.js';
import { Crystal } from '../world/crystal.js';
import { HeadEnd } from '../world/head-end.js';
import { Site } from '../world/site.js';
import { gatewayErrorMs } from '../world/time-sources.js';
import type { Weather } from '../world/weather.js';
import { TrimFirmware } from './firmware.js';
import { Link } from './link.js';
import type { Peripheral } from './peripheral.js';
import { Recorder } from './recorder.js';
import type { Sensor } from './sensor.js';

const FACTORY_C = 24;
const FACTORY_NOISE_PPM = 0.3;

interface Place {
  group: string | undefined;
  weather: Weather;
  /** The grid's time minus true time, by the meter's age. */
  gridMs: (ageMs: number) => number;
}

/** One virtual meter. Its public fields are the truth, which the service never sees. */
export class Meter {
  readonly crystal: Crystal;
  readonly site: Site;
  readonly sensor: Sensor;
  readonly registration: Registration;
  nowMs: number;
  ageMs = 0;
  /** The clock minus true time. Add to it to stage a step. */
  offsetMs: number;
  /** What the clock has gained by its rate alone, leaving out shifts and steps. A mains clock would in an outage. */
  driftMs = 0;
  /** What the clock would have gained with no trim. */
  untrimmedDriftMs = 0;
  version = 0;
  updatesApplied = 0;
  /** The updates among those that wrote a trim. */
  trimsApplied = 0;
  private readonly firmware: TrimFirmware;
  private readonly peripherals: Peripheral[];
  private readonly recorder: Recorder;
  private readonly link: Link;
  private readonly headEnd: HeadEnd;
  private readonly stepRandom: Random;
  private readonly failureRandom: Random;
  private lastAck: Ack | undefined;

  constructor(
    readonly id: string,
    readonly scenario: Scenario,
    private readonly place: Place,
    random: Random,
  ) {
    const { rtc, sensor, telemetry } = scenario;
    const { group, weather } = place;
    this.nowMs = Date.parse(scenario.start);
    this.crystal = new Crystal(scenario.crystal, random.fork('crystal'));
    this.site = new Site(scenario.site, weather, random.fork('site'), this.nowMs);
    this.sensor = sensor.create(sensor, random.fork('sensor'));
    this.peripherals = [
      this.sensor,
      ...scenario.peripherals.map((create, index) => create(random.fork(`peripheral ${index}`))),
    ];
    this.firmware = new TrimFirmware(
      rtc,
      scenario.firmware,
      this.crystal.errorPpm(FACTORY_C) + random.fork('factory trim').normal(FACTORY_NOISE_PPM),
    );
    this.recorder = new Recorder(telemetry, rtc.resolutionMs, this.peripherals, random.fork('recorder'));
    this.link = new Link(scenario.link, random.fork('link'));
    this.headEnd = new HeadEnd(scenario.headEnd, random.fork('head-end'));
    this.stepRandom = random.fork('steps');
    this.failureRandom = random.fork('failures');
    this.offsetMs = random.normal(scenario.clock.startSpreadMs);
    this.registration = {
      id,
      profile: scenario.name,
      group,
      factory: this.factoryData(random.fork('factory')),
    };
    this.observe();
  }

  get tempC(): number {
    return this.site.tempC;
  }

  get correctionPpm(): number {
    return this.firmware.correctionPpm;
  }

  get apparentOffsetMs(): number {
    return this.offsetMs - gatewayErrorMs(this.scenario.timeSources, this.place.group, this.ageMs);
  }

  /** What the meter reports along with its clock. */
  status(): Partial<Sample> {
    const { sendsConfigVersion, sendsRegisters } = this.scenario.firmware;
    const stepMs = this.headEnd.takeStepMs();
    return {
      ...(sendsConfigVersion && { configVersion: this.version }),
      ...(sendsRegisters && { registers: this.firmware.registers }),
      ...(stepMs !== undefined && { stepMs }),
    };
  }

  /** The clock chip forgets its trim, and somebody sets it to about the right time. The firmware keeps its version. */
  swapBattery(): void {
    this.firmware.losePower();
    this.offsetMs = this.stepRandom.normal(this.scenario.clock.startSpreadMs);
  }

  /** The crystal's error now, when the sensor shows `readingC`: the curve that a perfect table cancels. */
  errorPpmAtReading(readingC: number): number {
    let trueC = readingC;
    for (let pass = 0; pass < 12; pass++) trueC += readingC - this.sensor.meanReadingC(trueC);
    return this.crystal.errorPpm(trueC);
  }

  /** Lets time pass, to the nearest tick. Readings wait for `upload`, unless `logging` is off. */
  runDays(days: number, { logging = true } = {}): void {
    for (let ticks = Math.round((days * DAY_MS) / TICK_MS); ticks > 0; ticks--) {
      this.tick();
      if (logging) this.observe();
      this.offsetMs = this.headEnd.at(this.nowMs, this.offsetMs);
    }
  }

  /** Whether a contact is due today and gets through. Ask once a day. */
  connects(): boolean {
    return this.link.connectsOn(Math.floor(this.ageMs / DAY_MS));
  }

  /** The readings since the last upload, as the link delivers them. */
  upload(): Sample[] {
    return this.link.carry(this.recorder.drain());
  }

  /** Hands the meter an update now. There is no ack if the link loses it or the version is outdated. */
  deliver(update: Update): Ack | undefined {
    if (update.version < this.version) return undefined;
    const ack = update.version === this.version ? this.lastAck : this.apply(update);
    return this.link.losesAck() ? undefined : ack;
  }

  private observe(): void {
    const readMs = this.recorder.observe(this);
    if (readMs !== undefined) this.offsetMs = this.headEnd.afterReading(this.offsetMs, readMs);
  }

  private tick(): void {
    const beforeC = this.site.tempC;
    this.nowMs += TICK_MS;
    this.ageMs += TICK_MS;
    this.site.advanceTo(this.nowMs);
    this.crystal.ageTo(this.ageMs);

    const crystalMs = (this.crystal.errorPpm((beforeC + this.site.tempC) / 2) * TICK_MS) / 1e6;
    const gainedMs = crystalMs + this.firmware.advance(TICK_MS, this.sensor.readC(this.site.tempC));
    this.untrimmedDriftMs += crystalMs;
    this.driftMs += gainedMs;
    const { gridMs } = this.place;
    const onMains = this.scenario.timeSources.mainsWanderMs > 0;
    this.offsetMs +=
      (onMains ? gridMs(this.ageMs) - gridMs(this.ageMs - TICK_MS) : gainedMs) + this.unannouncedStepMs();
  }

  private unannouncedStepMs(): number {
    const { stepEveryDays, stepMs } = this.scenario.clock;
    if (!this.stepRandom.chance((100 * TICK_MS) / (stepEveryDays * DAY_MS))) return 0;
    return this.stepRandom.sign() * this.stepRandom.logBetween(...stepMs);
  }

  /** How long the gateway waits until the meter's own clock is inside the update's window. */
  private waitMsFor({ shiftWindow }: Update): number {
    if (!shiftWindow) return 0;
    const { intervalS, fromS, toS } = shiftWindow;
    const intoS = ((this.nowMs + this.offsetMs) / 1000) % intervalS;
    return intoS >= fromS && intoS < toS ? 0 : Math.ceil(1000 * ((fromS - intoS + intervalS) % intervalS));
  }

  private apply(update: Update): Ack {
    const { failurePct, sendsReadBack } = this.scenario.firmware;
    const ack = { update: update.id, atMs: this.nowMs + this.waitMsFor(update) };
    const reason = this.firmware.refusal(update);
    if (reason) return { ...ack, status: 'rejected', reason };
    if (this.failureRandom.chance(failurePct)) return { ...ack, status: 'failed', reason: 'bus error' };

    // New sensor constants are applied first, because the table is indexed by the temperature that they give.
    const readBack: ReadBack = {};
    for (const peripheral of this.peripherals) Object.assign(readBack, peripheral.apply?.(update));
    if (update.rtc) Object.assign(readBack, this.firmware.load(update.rtc, this.sensor.readC(this.tempC)));
    this.offsetMs += update.shiftMs ?? 0;
    this.version = update.version;
    this.updatesApplied++;
    if (update.rtc?.table ?? update.rtc?.writes.length) this.trimsApplied++;
    this.lastAck = { ...ack, status: 'applied', ...(sendsReadBack && { readBack }) };
    return this.lastAck;
  }

  private factoryData(random: Random): Registration['factory'] {
    const factory: Registration['factory'] = {};
    for (const peripheral of this.peripherals) Object.assign(factory, peripheral.factory);
    if (this.scenario.measuredAtFactory) {
      factory.errorPpm = this.crystal.errorPpm(FACTORY_C) + random.normal(FACTORY_NOISE_PPM);
      factory.tempC = FACTORY_C;
    }
    return Object.keys(factory).length > 0 ? factory : undefined;
  }
}
