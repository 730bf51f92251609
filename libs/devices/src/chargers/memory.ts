// The memory is a choice of the samples themselves, by a rule that does not depend on their order of arrival.
// So a sample that comes twice counts once, and a late one counts as if it had been on time.
import { clamp, ESTIMATOR } from '#calibration';
import type { TemperatureMap } from '../clock/index.js';
import type { Circuit } from './circuit.js';
import type { PinReading } from './pin.js';
import {
  decodeSetting,
  registerValue,
  resetSetting,
  settingOfValue,
  type ChargerSection,
  type Setting,
} from './setting.js';
import { circuitOf, type ChargerSettings } from './settings.js';
import { explainsZone, type ChargerZone, type ZoneReport } from './zones.js';

const { readings: READINGS, bands: BANDS } = ESTIMATOR.charger;

export interface ChargerSample {
  atMs: number;
  /** On the fit scale; absent where the sensor was silent or at fault. */
  tempC?: number;
  refTempC?: number;
  tsVolts?: number;
  chargerZone?: ChargerZone;
}

/** An update that took effect within these times, or may have. */
export interface ChargerEvent {
  section?: ChargerSection;
  applied: boolean;
  earliestMs: number;
  latestMs: number;
}

/** A reported zone that the setting in force rules out. */
export interface ZoneFault extends ZoneReport {
  atMs: number;
  /** The register values that may have been in force. A `Setting` would change its meaning as a part gains limits. */
  under: number[];
  /** The register's reset value would explain it. */
  asIfReset: boolean;
}

/** Plain JSON of at most 80 pin readings and 6 zone faults, each list oldest first. */
export interface ChargerMemory {
  newestMs: number;
  /** When the control register was last written, or may have been. */
  writtenMs?: number;
  pins: PinReading[];
  zoneFaults: ZoneFault[];
}

/** Readings are kept by 10 C bands, so that last winter's stay through the summer. */
export function pinGroup([, tempC, , byReference]: PinReading): string {
  return `${clamp(Math.floor(tempC / BANDS.widthC), BANDS.lowest, BANDS.highest)}/${byReference}`;
}

/** The newest `count` of each group, oldest first. */
function newestOfEach<Item>(oldestFirst: Item[], count: number, groupOf: (item: Item) => unknown): Item[] {
  const counts = new Map<unknown, number>();
  const kept = oldestFirst.toReversed().filter((item) => {
    const group = groupOf(item);
    counts.set(group, (counts.get(group) ?? 0) + 1);
    return counts.get(group)! <= count;
  });
  return kept.reverse();
}

function temperatureOf({ tempC, refTempC }: ChargerSample): [tempC: number, byReference: 0 | 1] | undefined {
  if (refTempC !== undefined) return [refTempC, 1];
  return tempC === undefined ? undefined : [tempC, 0];
}

function pinReadings(sample: ChargerSample): PinReading[] {
  const temperature = temperatureOf(sample);
  if (!temperature || sample.tsVolts === undefined) return [];
  const [tempC, byReference] = temperature;
  return [[sample.atMs, Math.round(tempC * 100) / 100, sample.tsVolts, byReference]];
}

type Write = ChargerEvent & { setting: Setting };

/** Every setting that may have been in force at a time. */
function settingsAt({ initial }: Circuit, writes: readonly Write[], atMs: number): Setting[] {
  const last = writes.findLastIndex(({ applied, latestMs }) => applied && latestMs < atMs);
  const since = writes.slice(last + 1).filter(({ earliestMs }) => earliestMs <= atMs);
  return [writes[last]?.setting ?? initial, ...since.map(({ setting }) => setting)];
}

function zoneFaults(settings: ChargerSettings, writes: readonly Write[], sample: ChargerSample): ZoneFault[] {
  const { atMs, chargerZone: zone, tsVolts } = sample;
  const temperature = temperatureOf(sample);
  const judgedBy = tsVolts === undefined ? temperature && { temperature } : { volts: tsVolts };
  if (!zone || !judgedBy) return [];
  const circuit = circuitOf(settings);
  const report = { zone, ...judgedBy };
  const candidates = settingsAt(circuit, writes, atMs);
  if (explainsZone(settings, candidates, report)) return [];
  const under = candidates.map((setting) => registerValue(circuit.chip, setting));
  return [
    { atMs, ...report, under, asIfReset: explainsZone(settings, [resetSetting(circuit.chip)], report) },
  ];
}

/** The memory with the device's own temperatures put through its sensor's latest calibration. */
export function onTrueScale(
  settings: ChargerSettings,
  memory: ChargerMemory,
  toTrueC: TemperatureMap,
): ChargerMemory {
  const pins = memory.pins.map(([atMs, tempC, volts, byReference]): PinReading => [
    atMs,
    byReference ? tempC : toTrueC(tempC),
    volts,
    byReference,
  ]);
  const zoneFaults = memory.zoneFaults.flatMap((fault): ZoneFault[] => {
    if (!fault.temperature || fault.temperature[1]) return [fault];
    const corrected: ZoneFault = { ...fault, temperature: [toTrueC(fault.temperature[0]), 0] };
    const candidates = fault.under.flatMap((value) => settingOfValue(circuitOf(settings).chip, value) ?? []);
    return explainsZone(settings, candidates, corrected) ? [] : [corrected];
  });
  return { ...memory, pins: pins.filter(([, tempC]) => Number.isFinite(tempC)), zoneFaults };
}

/** The memory without what the samples from `fromMs` on put in it. */
export function chargerMemoryBefore(memory: ChargerMemory, fromMs: number): ChargerMemory {
  return {
    ...memory,
    newestMs: Math.min(memory.newestMs, fromMs - 1),
    pins: memory.pins.filter(([atMs]) => atMs < fromMs),
    zoneFaults: memory.zoneFaults.filter(({ atMs }) => atMs < fromMs),
  };
}

/** Folds samples into a device's memory. `samples` and `events` are oldest first. */
export function absorbCharger(input: {
  settings: ChargerSettings;
  memory: ChargerMemory | undefined;
  samples: readonly ChargerSample[];
  events: readonly ChargerEvent[];
}): ChargerMemory {
  const { settings, memory, samples, events } = input;
  const { chip } = circuitOf(settings);
  const writes = events.flatMap((event) => {
    const setting = decodeSetting(chip, event.section);
    return setting ? [{ ...event, setting }] : [];
  });
  // A sample that comes again may have gained a field or a truer temperature, so it replaces its former self.
  const resent = new Set(samples.map(({ atMs }) => atMs));
  const pins = (memory?.pins ?? [])
    .filter(([atMs]) => !resent.has(atMs))
    .concat(samples.flatMap(pinReadings))
    .sort((one, other) => one[0] - other[0]);
  const faults = (memory?.zoneFaults ?? [])
    .filter(({ atMs }) => !resent.has(atMs))
    .concat(samples.flatMap((sample) => zoneFaults(settings, writes, sample)))
    .sort((one, other) => one.atMs - other.atMs);

  const writtenMs = writes.at(-1)?.earliestMs ?? memory?.writtenMs;
  return {
    newestMs: Math.max(memory?.newestMs ?? 0, samples.at(-1)?.atMs ?? 0),
    ...(writtenMs !== undefined && { writtenMs }),
    pins: newestOfEach(pins, BANDS.readings, pinGroup),
    zoneFaults: newestOfEach(faults, READINGS.quorum, ({ asIfReset }) => asIfReset),
  };
}
