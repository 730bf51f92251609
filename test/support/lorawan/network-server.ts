// What the two stand-in network servers share: gateways, a queue for each device, class A, and faults.
import { Random } from '../../../libs/simulator/src/random.js';
import { GPS_EPOCH_S, SYNC_PORT } from './devices.js';

const YEAR_MS = 365 * 86_400_000;

/** `clockErrorMs` is that of the gateway's own clock, and `backhaulMs` the usual time to the server. */
export const GATEWAYS = {
  gps: { id: 'aa00000000000001', hasGps: true, clockErrorMs: 0, backhaulMs: 90, hearsPct: 50 },
  plain: { id: 'aa00000000000002', hasGps: false, clockErrorMs: 15, backhaulMs: 110, hearsPct: 80 },
  wild: { id: 'aa00000000000003', hasGps: false, clockErrorMs: -2 * YEAR_MS, backhaulMs: 75, hearsPct: 60 },
  /** Near enough for ChirpStack to believe it. */
  skewed: { id: 'aa00000000000004', hasGps: false, clockErrorMs: 12_000, backhaulMs: 80, hearsPct: 15 },
};

const DEFAULTS = {
  seed: 1,
  /** Takes each event as `{ type, topic, body }`: see `webhookTo`, or publish it. */
  deliver: undefined,
  gateways: Object.values(GATEWAYS),
  /** Each uplink takes one of these, at 125 kHz. */
  spreadingFactors: [7, 9, 12],
  maxDownlinkBytes: 51,
  answersClockSync: false,
  /** The share of its own TS003 answers that miss their uplink's receive window, and wait for the next. */
  lateAnswerPct: 0,
  lostUplinkPct: 0,
  lostDownlinkPct: 0,
  /** Events that the application never gets, gets twice, or gets after the next uplink's. */
  lostEventPct: 0,
  repeatedEventPct: 0,
  delayedEventPct: 0,
};

/** By Semtech's formula, for a code rate of 4/5. */
function airtimeMs(spreadingFactor, payloadBytes) {
  const bits = 8 * (13 + payloadBytes) - 4 * spreadingFactor + 44;
  const blocks = Math.ceil(bits / (4 * (spreadingFactor >= 11 ? spreadingFactor - 2 : spreadingFactor)));
  return ((12.25 + 8 + 5 * blocks) * 2 ** spreadingFactor) / 125;
}

/** Whole seconds and nanoseconds, as protobuf's times and durations have them. */
export function split(ms) {
  const seconds = Math.floor(ms / 1000);
  return { seconds, nanos: Math.min(999_999_999, Math.round((ms - 1000 * seconds) * 1e6)) };
}

/** Protobuf's JSON gives none, three, six or nine digits. */
export function fraction(nanos) {
  return `.${String(nanos).padStart(9, '0')}`.replace(/(000)+$/, '').replace(/\.$/, '');
}

export function rfc3339({ seconds, nanos }, zone) {
  return new Date(1000 * seconds).toISOString().slice(0, 19) + fraction(nanos) + zone;
}

/** A server's HTTP integration: one POST, and no second try. A refusal fails the test. */
export function webhookTo(url, key, { namesEvent = false } = {}) {
  return async ({ type, body }) => {
    const response = await fetch(namesEvent ? `${url}?event=${type}` : url, {
      method: 'POST',
      headers: { authorization: `Bearer ${key}`, 'content-type': 'application/json' },
      body: JSON.stringify(body),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`The ${type} event got ${response.status}: ${text}`);
  };
}

/** A subclass words the events, and has the API and the TS003 rule. Its `options` may be changed at any time. */
export abstract class NetworkServer {
  readonly options;
  /** The API's key. */
  readonly key = 'stand-in.KEY-0123456789';
  /** While this is set, the API answers that it is unavailable. */
  isFailing = false;
  /** Each call to the API: `push`, `list`, `clear`, or `failed`. */
  readonly calls = [];
  /** Each downlink that the application has queued, with its device's newest uplink time as `atMs`. */
  readonly pushed = [];
  private readonly sessions = new Map();
  private readonly random;
  private delayed = [];

  constructor(options = {}) {
    this.options = { ...DEFAULTS, ...options };
    this.random = new Random(`network ${this.options.seed}`);
  }

  protected abstract uplinkEvent(uplink);
  protected abstract joinEvent(devEui, atMs);
  /** `what` is `sent`, `confirmed`, `oversized` or `expired`. */
  protected abstract downlinkEvent(what, devEui, downlink, atMs);
  /** The correction in seconds, or undefined if the server leaves this request unanswered. */
  protected abstract correctionS(uplink, deviceMs, isRequired);

  /** The downlinks that wait, as `{ port, bytes }`. Push to it to stand for another application. */
  queueOf(devEui) {
    return this.sessionOf(devEui).queue;
  }

  knows(devEui) {
    return this.sessions.has(devEui);
  }

  /** A join starts the counter again and empties the queue. */
  async join({ devEui, meter }) {
    this.sessions.delete(devEui);
    this.sessionOf(devEui);
    await this.emit([this.joinEvent(devEui, meter.nowMs)]);
  }

  /** One uplink, some seconds after the meter's present, and the one downlink that may follow it. */
  async hear(device) {
    const { options, random } = this;
    const { devEui } = device;
    const session = this.sessionOf(devEui);
    const startMs = Math.max(device.meter.nowMs, session.atMs + 5000) + random.between(1000, 20_000);
    const sent = { ...device.transmit(startMs), devEui, counter: session.counter++ };
    if (random.chance(options.lostUplinkPct)) return;
    const uplink = { ...sent, ...this.receive(startMs, sent.bytes.length) };
    session.atMs = uplink.endMs;

    const events = [this.uplinkEvent(uplink)];
    const answer = this.answerTo(uplink);
    const isLate = answer !== undefined && random.chance(options.lateAnswerPct);
    if (answer && !isLate) session.queue.push(answer);
    // The queue is read before the application can have answered this uplink.
    events.push(...this.sendNext(device, uplink.endMs + 1000));
    if (isLate) session.queue.push(answer);
    await this.emit(events);
  }

  /** Hands over the events that are still delayed. */
  flush() {
    return this.emit([]);
  }

  protected enqueue(devEui, downlink) {
    const session = this.sessionOf(devEui);
    session.queue.push(downlink);
    this.pushed.push({ ...downlink, devEui, atMs: session.atMs });
  }

  private sessionOf(devEui) {
    if (!this.sessions.has(devEui)) this.sessions.set(devEui, { queue: [], counter: 0, atMs: 0 });
    return this.sessions.get(devEui);
  }

  /** One gateway at least hears it. They are listed as their reports arrive. */
  private receive(startMs, payloadBytes) {
    const { options, random } = this;
    const any = (list) => list[Math.floor(random.between(0, list.length))];
    const spreadingFactor = any(options.spreadingFactors);
    const onAirMs = airtimeMs(spreadingFactor, payloadBytes);
    const endMs = startMs + onAirMs;
    const hearing = options.gateways.filter(({ hearsPct }) => random.chance(hearsPct));
    const receptions = (hearing.length > 0 ? hearing : [any(options.gateways)])
      .map((gateway) => ({
        gateway,
        arrivalMs: endMs + gateway.backhaulMs * random.logBetween(0.7, 2),
        clockMs: Math.floor(endMs + gateway.clockErrorMs),
        gpsMs: gateway.hasGps ? Math.floor(endMs) : undefined,
      }))
      .sort((a, b) => a.arrivalMs - b.arrivalMs);
    // Both servers wait 200 ms for further gateways.
    return { spreadingFactor, onAirMs, endMs, receptions, handledMs: receptions[0].arrivalMs + 213 };
  }

  private answerTo(uplink) {
    const { port, bytes } = uplink;
    if (!this.options.answersClockSync || port !== SYNC_PORT || bytes[0] !== 1) return undefined;
    const correctionS = this.correctionS(uplink, 1000 * (bytes.readUInt32LE(1) + GPS_EPOCH_S), bytes[5] & 16);
    if (correctionS === undefined) return undefined;
    const answer = Buffer.from([1, 0, 0, 0, 0, bytes[5] & 15]);
    answer.writeInt32LE(correctionS, 1);
    return { port, bytes: answer };
  }

  private sendNext(device, atMs) {
    const downlink = this.queueOf(device.devEui).shift();
    if (!downlink) return [];
    const told = (what) => this.downlinkEvent(what, device.devEui, downlink, atMs);
    if (downlink.expiresAtMs < atMs) return [told('expired'), ...this.sendNext(device, atMs)];
    if (downlink.bytes.length > this.options.maxDownlinkBytes)
      return [told('oversized'), ...this.sendNext(device, atMs)];
    if (!this.random.chance(this.options.lostDownlinkPct)) device.receive(downlink, atMs);
    return [told('sent')];
  }

  /** Reports that the device's radio has confirmed a downlink, as it does for a confirmed one. */
  confirm({ devEui, meter }, downlink) {
    return this.emit([this.downlinkEvent('confirmed', devEui, downlink, meter.nowMs)]);
  }

  private async emit(events) {
    const { options, random } = this;
    const overdue = this.delayed;
    const due = [];
    this.delayed = [];
    for (const event of events) {
      if (random.chance(options.lostEventPct)) continue;
      (random.chance(options.delayedEventPct) ? this.delayed : due).push(event);
      if (random.chance(options.repeatedEventPct)) (random.chance(50) ? this.delayed : due).push(event);
    }
    for (const event of [...due, ...overdue]) await options.deliver?.(event);
  }
}
