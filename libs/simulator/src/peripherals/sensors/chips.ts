// Each sensor as its data sheet and firmware define it, in a profile's default circuit. No code is
// shared with the service, so that a wrong sign or scale in the service makes a test fail.

const { exp, log, round } = Math;

type Constants<Name extends string = string> = Record<Name, number>;

export interface SensorChip<Name extends string = string> {
  /** The ADC's lowest and highest codes. */
  rails: readonly [number, number];
  /** The step between codes, if it is not 1. */
  step?: number;
  /** The supply, where the code depends on it. */
  vdd?: number;
  /** The unrounded code when the sensing element behaves as an ideal one would at this temperature. */
  code(sensedC: number, vdd: number): number;
  /** What firmware holds until an update says otherwise. */
  constants: Constants<Name>;
  firmwareC(code: number, constants: Constants<Name>, vdd: number): number;
  /** Calibration constants that the maker wrote into the chip. They go into the device's registration. */
  burntIn?: Record<string, number | string>;
}

/** `sensedC` applies the unit's own error, which also affected the maker's calibration measurements. */
type Maker = (sensedC: (trueC: number) => number) => SensorChip;

const chip = <Name extends string>(model: SensorChip<Name>): SensorChip => model;
const TWELVE_BITS = [0, 4095] as const;
const kelvins = (tempC: number) => tempC + 273.15;

const ntc: Maker = () =>
  chip({
    rails: TWELVE_BITS,
    code: (sensedC) => 4096 / (1 + exp(3435 * (1 / kelvins(25) - 1 / kelvins(sensedC)))),
    constants: { r25: 10_000, beta: 3435 },
    firmwareC: (code, { r25, beta }) =>
      1 / (1 / kelvins(25) + log((10_000 * code) / (4096 - code) / r25) / beta) - 273.15,
  });

const tmp6: Maker = () =>
  chip({
    rails: TWELVE_BITS,
    code(t) {
      // TI's quartic for the TMP61's resistance, which is not the polynomial that firmware inverts it with.
      const ohms = 8479.874 + t * (55.48683 + t * (0.1577759 + t * (-2.849901e-4 + t * 2.165629e-6)));
      return (4096 * ohms) / (ohms + 10_000);
    },
    constants: { a0: -551.2652, a1: 758.8066, a2: -440.5225, a3: 139.3725, a4: -13.74327 },
    firmwareC(code, { a0, a1, a2, a3, a4 }) {
      const volts = (3.3 * code) / 4096;
      return a0 + volts * (a1 + volts * (a2 + volts * (a3 + volts * a4)));
    },
  });

const pic16: Maker = () =>
  chip({
    rails: [0, 1023],
    vdd: 5,
    code: (sensedC, vdd) => (1023 * (vdd - 4 * (0.659 - (sensedC + 40) * 0.00132))) / vdd,
    constants: { alpha: 0.659, beta: 0.00132, adcGain: 1, adcOffset: 0 },
    firmwareC: (code, { alpha, beta, adcGain, adcOffset }, vdd) =>
      (alpha - (vdd / 4) * (1 - (adcGain * code - adcOffset) / 1023)) / beta - 40,
  });

const pic18: Maker = (sensedC) => {
  const fvrMv = 2049;
  const code = (tempC: number) => ((1229 - 3.684 * (tempC - 90)) * 4095) / fvrMv;
  const dia = round(code(sensedC(90)));
  return chip({
    rails: TWELVE_BITS,
    code,
    burntIn: { dia, fvrMv },
    constants: { dia, fvrMv, mvPerC: -3.684 },
    firmwareC: (adc, held) => 90 + ((adc - held.dia) * held.fvrMv) / (4095 * held.mvPerC),
  });
};

const samr21: Maker = (sensedC) => {
  const refVolts = (tempC: number) => 1.002 - (0.005 * (tempC - 25)) / 60;
  const code = (tempC: number) => (4095 * (0.667 + 0.0024 * (tempC - 25))) / refVolts(tempC);
  // The maker's hot plate is off by a few degrees, which is why the note asks for a second calibration.
  const [roomCode, hotCode] = [round(code(sensedC(27))), round(code(sensedC(81)))];
  const hex = (value: number, digits: number) => value.toString(16).padStart(digits, '0');
  const [roomVolts, hotVolts] = [roomCode * 1.002, hotCode * 0.997];
  const between = (volts: number) => 25.2 + ((volts - roomVolts) * (85.3 - 25.2)) / (hotVolts - roomVolts);
  return chip({
    rails: TWELVE_BITS,
    code,
    burntIn: { logRow: `0x${hex(hotCode, 3)}${hex(roomCode, 3)}03fe3${hex(85, 2)}2${hex(25, 2)}` },
    constants: { offsetC: 0, gain: 1 },
    firmwareC: (adc, { offsetC, gain }) =>
      (between(adc * (1.002 - (0.005 * (between(adc) - 25.2)) / (85.3 - 25.2))) - offsetC) * gain,
  });
};

/** A sensor of Microchip's AN1001, whose output is `atZero + perC` codes a degree but for a bow. */
function bowed(
  atZero: number,
  perC: number,
  coldC: number,
  typical: Constants<'ec2' | 'ec1' | 'errorColdC'>,
) {
  const errorC = (t: number, { ec2, ec1, errorColdC }: typeof typical) =>
    ec2 * (125 - t) * (t - coldC) + ec1 * (t - coldC) + errorColdC;
  return chip({
    rails: TWELVE_BITS,
    code: (sensedC) => atZero + perC * (sensedC + errorC(sensedC, typical)),
    constants: { ...typical, offsetC: 0 },
    firmwareC(code, held) {
      const readC = (code - atZero) / perC;
      return readC - errorC(readC, held) - held.offsetC;
    },
  });
}

const CODES_PER_MV = 4096 / 3300;

const s1c17w18: Maker = () =>
  chip({
    rails: TWELVE_BITS,
    code: (sensedC) => (4096 * (1.07 + 0.0036 * (sensedC - 25))) / 2,
    constants: { m: 483_184, adcRef: 2191, tRefC: 25 },
    firmwareC: (code, { m, adcRef, tRefC }) => ((code - adcRef) * 65_536) / m + tRefC,
  });

const rx63n: Maker = (sensedC) => {
  const code = (tempC: number) => CODES_PER_MV * (1260 + 4.1 * (tempC - 25));
  // The production line assumes a room at 25 C, but the room is warmer.
  const [cal25, tscdr] = [round(code(sensedC(27))), round(code(sensedC(128)))];
  return chip({
    rails: TWELVE_BITS,
    code,
    burntIn: { tscdr, cal25 },
    constants: { cal25, cal128: tscdr },
    firmwareC: (adc, held) => 25 + (103 * (adc - held.cal25)) / (held.cal128 - held.cal25),
  });
};

const ade71xx: Maker = () =>
  chip({
    rails: [0, 255],
    code: (sensedC) => 139 + (sensedC - 25) / 0.78,
    constants: { cPerCount: 0.78, adc25: 139 },
    firmwareC: (code, { cPerCount, adc25 }) => 25 + (code - adc25) * cPerCount,
  });

export const SENSOR_CHIPS = {
  ntc,
  tmp6,
  'pic16-indicator': pic16,
  'pic18-k42': pic18,
  samr21,
  mcp9700: () => bowed(500 * CODES_PER_MV, 10 * CODES_PER_MV, -40, { ec2: -244e-6, ec1: 0, errorColdC: 2 }),
  mcp9701: () =>
    bowed(400 * CODES_PER_MV, 19.5 * CODES_PER_MV, -15, { ec2: -200e-6, ec1: 1e-3, errorColdC: 1.5 }),
  mcp9800: () => ({
    ...bowed(0, 256, -55, { ec2: 150e-6, ec1: 7e-3, errorColdC: -1.5 }),
    rails: [-32_768, 32_767],
    step: 16,
  }),
  s1c17w18,
  rx63n,
  ade71xx,
} satisfies Record<string, Maker>;
