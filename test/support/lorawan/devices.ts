// Simulated meters with a LoRaWAN radio. `transmit` gives an uplink that begins at a true time, `receive` takes a downlink.
import { createChip } from '#simulator';
import { Inbox, readMessage, varint } from './frames.js';

export const SYNC_PORT = 202;
/** Unix seconds at GPS second 0, less today's leap seconds. */
export const GPS_EPOCH_S = 315_964_800 - 18;
const STATUSES = ['applied', 'failed', 'rejected'];

/** A meter with Trimtab's firmware. With a `key`, it takes only signed frames. */
export class TrimtabDevice {
  private readonly inbox;
  private ack;
  private owesAck = false;
  /** The versions that it has applied, and the shift of each. */
  readonly applied = [];

  constructor(
    readonly devEui,
    readonly meter,
    { key = undefined, port = 188 } = {},
  ) {
    this.port = port;
    this.inbox = new Inbox(devEui, meter.scenario.rtc.part, key);
  }

  transmit(atMs) {
    const { meter, ack } = this;
    const reading = Buffer.alloc(10);
    reading.writeUIntLE(Math.floor(atMs + meter.offsetMs), 0, 6);
    reading.writeInt16LE(Math.round(100 * meter.sensor.readC(meter.tempC)), 6);
    reading.writeUInt16LE(meter.version, 8);
    const ackBytes = this.owesAck
      ? [
          STATUSES.indexOf(ack.status),
          ...varint(ack.version),
          ...varint(Math.floor((atMs - ack.atMs) / 1000)),
        ]
      : [];
    const head = 0x20 | 1 | (this.owesAck ? 8 : 0);
    this.owesAck = false;
    return { port: this.port, bytes: Buffer.from([head, ...reading, ...ackBytes]) };
  }

  receive({ port, bytes }, atMs) {
    const whole = port === this.port ? this.inbox.take(bytes) : undefined;
    if (!whole || whole.version < this.meter.version) return;
    if (whole.version > this.meter.version) this.apply(whole.version, readMessage(whole.message), atMs);
    this.owesAck = true;
  }

  private apply(version, { writes, table, shiftMs }, atMs) {
    const { part, mode } = this.meter.scenario.rtc;
    const addresses = [...createChip(this.meter.scenario.rtc).registers.keys()];
    const placed = (field) => ({
      ...field,
      address: addresses.find((whole) => whole % 256 === field.address),
    });
    const rtc = { part, mode, writes: writes.map(placed), table: table && placed(table) };
    const { status } = this.meter.deliver({ version, shiftMs, rtc });
    if (status === 'applied') this.applied.push({ version, shiftMs });
    this.ack = { status, version, atMs };
  }
}

/** A meter that knows nothing of Trimtab, with TS003 as LoRaMac-node has it but no DeviceTimeReq. */
export class ClockSyncDevice {
  token = 0;
  /** The corrections that it has applied, in seconds. */
  readonly corrections = [];

  constructor(
    readonly devEui,
    readonly meter,
  ) {}

  transmit(atMs) {
    const bytes = Buffer.from([1, 0, 0, 0, 0, this.token]);
    bytes.writeUInt32LE(Math.floor((atMs + this.meter.offsetMs) / 1000) - GPS_EPOCH_S, 1);
    return { port: SYNC_PORT, bytes };
  }

  receive({ port, bytes }) {
    if (port !== SYNC_PORT || bytes[0] !== 1 || (bytes[5] & 15) !== this.token) return;
    const correctionS = bytes.readInt32LE(1);
    this.meter.offsetMs += 1000 * correctionS;
    this.corrections.push(correctionS);
    this.token = (this.token + 1) & 15;
  }
}
