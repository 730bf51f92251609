// What a device sends over a narrow link. docs/binary-forms.md gives the layout.
import { InputError } from '#calibration';
import { BYTE, ByteReader, INT16, signedVarint, varint, within, word, WORD, type Range } from './bytes.js';
import { WRITES } from './packed-update.js';

/** The default LoRaWAN port, both ways. */
export const DEVICE_PORT = 188;

/** Ages are counted back from the uplink, so they do not depend on the device's clock being right. */
export interface DeviceUplink {
  /** The clock just before transmitting, since 1970 UTC. */
  clockMs?: number;
  tempC?: number;
  configVersion?: number;
  /** Somebody else has set the clock, or it was lost, since the last reading. */
  clockReset?: true;
  /** Newest first, evenly spaced in whole minutes. */
  temperatures?: { ageS: number; tempC: number }[];
  /** Each has only the low byte of its address. */
  registers?: { address: number; value: number }[];
  ack?: { status: 'applied' | 'failed' | 'rejected'; version: number; ageS: number };
}

type Section<Name extends keyof DeviceUplink> = NonNullable<DeviceUplink[Name]>;

const FORMAT = 1;
const FORMAT_SHIFT = 5;
const HAS = { reading: 0x01, temperatures: 0x02, registers: 0x04, ack: 0x08, clockReset: 0x10 };
const SECTIONS = HAS.reading | HAS.temperatures | HAS.registers | HAS.ack;
const UNKNOWN = { clockMs: 2 ** 48 - 1, centiC: -(2 ** 15), version: 0xffff };
const STATUSES = ['applied', 'failed', 'rejected'] as const;
const COUNT: Range = [1, 255];
const UINT32: Range = [0, 2 ** 32 - 1];

export function decodeUplink(bytes: Uint8Array): DeviceUplink {
  const reader = new ByteReader(bytes, 'uplink');
  const head = reader.byte();
  if (head >> FORMAT_SHIFT !== FORMAT)
    throw new InputError('uplink', `has the unknown format ${head >> FORMAT_SHIFT}`);
  if (!(head & SECTIONS)) throw new InputError('uplink', 'has no section');
  if (head & HAS.clockReset && !(head & HAS.reading))
    throw new InputError('uplink', 'reports a clock reset without a reading');

  const uplink: DeviceUplink = head & HAS.reading ? readReading(reader) : {};
  if (head & HAS.clockReset) uplink.clockReset = true;
  if (head & HAS.temperatures) uplink.temperatures = readTemperatures(reader);
  if (head & HAS.registers) uplink.registers = readRegisters(reader);
  if (head & HAS.ack) uplink.ack = readAck(reader);
  if (reader.rest().length > 0) throw new InputError('uplink', 'goes on beyond its end');
  return uplink;
}

function readReading(reader: ByteReader): DeviceUplink {
  const clockMs = reader.word() + reader.word() * 2 ** 16 + reader.word() * 2 ** 32;
  const centiC = (reader.word() << 16) >> 16;
  const configVersion = reader.word();
  return {
    ...(clockMs !== UNKNOWN.clockMs && { clockMs }),
    ...(centiC !== UNKNOWN.centiC && { tempC: centiC / 100 }),
    ...(configVersion !== UNKNOWN.version && { configVersion }),
  };
}

function readTemperatures(reader: ByteReader): Section<'temperatures'> {
  const count = within('temperatures.length', reader.byte(), COUNT);
  const stepMinutes = within('temperatures.stepMinutes', reader.byte(), COUNT);
  const newestMinutes = reader.byte();
  let deciC = 0;
  return Array.from({ length: count }, (_, index) => {
    deciC = within('temperatures.tenths', deciC + reader.signedVarint(), INT16);
    return { ageS: 60 * (newestMinutes + index * stepMinutes), tempC: deciC / 10 };
  });
}

function readRegisters(reader: ByteReader): Section<'registers'> {
  const count = within('registers.length', reader.byte(), WRITES);
  return reader.repeat(count, () => ({ address: reader.byte(), value: reader.word() }));
}

function readAck(reader: ByteReader): Section<'ack'> {
  const code = reader.byte();
  const status = STATUSES[code];
  if (!status) throw new InputError('ack.status', `must be a whole number from 0 to 2, not ${code}`);
  return {
    status,
    version: within('ack.version', reader.varint(), UINT32),
    ageS: within('ack.ageS', reader.varint(), UINT32),
  };
}

/**
 * Rounds `tempC` to 0.01 C and earlier temperatures to 0.1 C, and sends a `configVersion` above 65,534 as unknown.
 * Anything else that the form cannot carry is refused.
 */
export function encodeUplink(uplink: DeviceUplink): Uint8Array {
  const { clockMs, tempC, configVersion, clockReset, temperatures, registers, ack } = uplink;
  let head = (FORMAT << FORMAT_SHIFT) | (clockReset ? HAS.clockReset : 0);
  const bytes: number[] = [];
  const add = (flag: number, more: number[]): void => {
    head |= flag;
    bytes.push(...more);
  };

  const hasReading = clockReset || [clockMs, tempC, configVersion].some((value) => value !== undefined);
  if (hasReading || !(temperatures || registers || ack)) add(HAS.reading, readingBytes(uplink));
  if (temperatures) add(HAS.temperatures, temperatureBytes(temperatures));
  if (registers) add(HAS.registers, registerBytes(registers));
  if (ack) add(HAS.ack, ackBytes(ack));
  return Uint8Array.of(head, ...bytes);
}

function readingBytes({ clockMs, tempC, configVersion = UNKNOWN.version }: DeviceUplink): number[] {
  const clock =
    clockMs === undefined ? UNKNOWN.clockMs : within('clockMs', clockMs, [0, UNKNOWN.clockMs - 1]);
  const centiC = tempC === undefined ? UNKNOWN.centiC : degreeSteps('tempC', tempC, 100);
  return [
    ...[0, 16, 32].flatMap((bit) => word(Math.floor(clock / 2 ** bit) % 2 ** 16)),
    ...word(centiC & 0xffff),
    ...word(Math.min(within('configVersion', configVersion, UINT32), UNKNOWN.version)),
  ];
}

function degreeSteps(field: string, tempC: number, stepsPerC: number): number {
  const steps = Math.round(tempC * stepsPerC);
  if (Math.abs(steps) <= INT16[1]) return steps;
  throw new InputError(field, `must be within ±${INT16[1] / stepsPerC} C, not ${tempC}`);
}

function temperatureBytes(temperatures: Section<'temperatures'>): number[] {
  const count = within('temperatures.length', temperatures.length, COUNT);
  const [newestS = 0, secondS = newestS + 60] = temperatures.map(({ ageS }) => ageS);
  const stepS = secondS - newestS;
  if (temperatures.some(({ ageS }, index) => ageS !== newestS + index * stepS))
    throw new InputError('temperatures.ageS', 'must rise in equal steps');
  const deciC = temperatures.map(({ tempC }) => degreeSteps('temperatures.tempC', tempC, 10));
  return [
    count,
    within('temperatures.stepMinutes', stepS / 60, COUNT),
    within('temperatures.newestMinutes', newestS / 60, BYTE),
    ...deciC.flatMap((value, index) => signedVarint(value - (deciC[index - 1] ?? 0))),
  ];
}

function registerBytes(registers: Section<'registers'>): number[] {
  return [
    within('registers.length', registers.length, WRITES),
    ...registers.flatMap(({ address, value }) => [
      within('registers.address', address, BYTE),
      ...word(within('registers.value', value, WORD)),
    ]),
  ];
}

function ackBytes({ status, version, ageS }: Section<'ack'>): number[] {
  if (!STATUSES.includes(status)) throw new InputError('ack.status', `must be one of ${STATUSES.join(', ')}`);
  return [
    STATUSES.indexOf(status),
    ...varint(within('ack.version', version, UINT32)),
    ...varint(within('ack.ageS', ageS, UINT32)),
  ];
}
