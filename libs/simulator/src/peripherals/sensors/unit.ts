import type { Sensor, SensorSpec } from '../../meter/sensor.js';
import type { Random } from '../../random.js';
import type { Overrides } from '../../scenario.js';
import { DAY_MS, HOUR_MS } from '../../time.js';
import { SENSOR_CHIPS, type SensorChip } from './chips.js';
import { converterFor, type Converter, type Section } from './firmware.js';

const { max, min, round } = Math;

interface SensorOptions {
  form?: Section['form'];
  /** How far the whole batch is from its data sheet. Each unit adds the scenario's spreads. */
  biasC?: number;
  slopePct?: number;
  reports?: 'adc' | 'tempC' | 'both';
  /** How often a trusted thermometer is read beside the sensor; by default never. */
  referenceEveryHours?: number;
  /** Firmware that acks new constants and keeps its old ones. */
  ignoresConstants?: boolean;
  fault?: { kind: 'open' | 'shorted' | 'stuck'; afterDays: number };
}

const REFERENCE_NOISE_C = 0.05;
const SUPPLY_SAG_PER_C = 0.001;

function buildSensor(
  part: keyof typeof SENSOR_CHIPS,
  options: SensorOptions,
  spec: SensorSpec,
  random: Random,
): Sensor {
  const { reports = 'adc', referenceEveryHours = Infinity, fault } = options;
  const biasC = (options.biasC ?? 0) + random.normal(spec.biasSpreadC);
  const slope = 1 + ((options.slopePct ?? 0) + random.normal(spec.gainSpreadPct)) / 100;
  const sensedC = (trueC: number) => 25 + biasC + slope * (trueC - 25);
  const chip: SensorChip = SENSOR_CHIPS[part](sensedC);
  const { rails, step = 1 } = chip;

  let convert: Converter = converterFor(chip, { form: 'equation', constants: chip.constants });
  let failedCode: number | undefined;
  let firstMs: number | undefined;
  let referenceDueMs = -Infinity;

  // A battery sags in the cold.
  const vddAt = (trueC: number) =>
    round(1000 * (chip.vdd ?? 0) * (1 + SUPPLY_SAG_PER_C * (trueC - 25))) / 1000;
  const codeAt = (trueC: number) => {
    const exact = chip.code(sensedC(trueC) + random.normal(spec.noiseC), vddAt(trueC));
    return failedCode ?? max(rails[0], min(rails[1], step * round(exact / step)));
  };
  // Firmware clamps the result to the range of its signed byte.
  const firmwareC = (code: number, trueC: number) => max(-128, min(127, convert(code, vddAt(trueC)) || 0));

  return {
    factory: chip.burntIn && { sensor: chip.burntIn },
    readC: (trueC) => firmwareC(codeAt(trueC), trueC),
    meanReadingC: (trueC) => convert(chip.code(sensedC(trueC), vddAt(trueC)), vddAt(trueC)),
    report(sample, trueC) {
      firstMs ??= sample.atMs;
      if (fault && sample.atMs >= firstMs + fault.afterDays * DAY_MS)
        failedCode = { open: rails[1], shorted: rails[0], stuck: codeAt(trueC) }[fault.kind];
      const code = codeAt(trueC);
      if (reports !== 'tempC') sample.adc = code;
      if (reports !== 'adc') sample.tempC = round(100 * firmwareC(code, trueC)) / 100;
      if (chip.vdd) sample.vdd = vddAt(trueC);
      if (referenceEveryHours === Infinity || sample.atMs < referenceDueMs) return;
      sample.refTempC = round(100 * (trueC + random.normal(REFERENCE_NOISE_C))) / 100;
      referenceDueMs = sample.atMs + referenceEveryHours * HOUR_MS;
    },
    apply({ sensor }) {
      if (sensor && !options.ignoresConstants) convert = converterFor(chip, sensor as Section);
    },
  };
}

/** Gives a scenario's meters this sensor chip, and its profile the matching `sensor` section. */
export function withSensor(part: keyof typeof SENSOR_CHIPS, options: SensorOptions = {}): Overrides {
  return {
    profile: { sensor: { part, form: options.form } },
    sensor: { create: (spec, random) => buildSensor(part, options, spec, random) },
  };
}
