// How long an uplink is on the air. A device reads its clock before that time, and gateways stamp the end of it.

export type Modulation =
  /** `codedBits` is the 5 of a code rate of 4/5. */
  { spreadingFactor: number; bandwidthHz: number; codedBits?: number } | { bitsPerS: number };

/** Header, address, control, counter and integrity code. Events do not tell of MAC commands, which add up to 15. */
const FRAME_BYTES = 12;
const LORA_PREAMBLE_SYMBOLS = 8;
/** Preamble, sync word, length and CRC. */
const FSK_FRAMING_BYTES = 5 + 3 + 1 + 2;

/** No uplink is longer than this, whatever an event says. */
export const LONGEST_AIRTIME_MS = 20_000;

/** 0 where the modulation is unknown or impossible. */
export function airtimeMs(modulation: Modulation | undefined, port: number, payloadBytes: number): number {
  if (!modulation) return 0;
  const bytes = FRAME_BYTES + (port > 0 ? 1 : 0) + payloadBytes;
  const ms =
    'bitsPerS' in modulation
      ? (8000 * (FSK_FRAMING_BYTES + bytes)) / modulation.bitsPerS
      : loraAirtimeMs(modulation.spreadingFactor, modulation.bandwidthHz, modulation.codedBits ?? 5, bytes);
  return ms > 0 && ms <= LONGEST_AIRTIME_MS ? ms : 0;
}

/** With an explicit header and a CRC, as every uplink has. */
function loraAirtimeMs(spreadingFactor: number, bandwidthHz: number, codedBits: number, bytes: number) {
  if (spreadingFactor < 5 || spreadingFactor > 12) return 0;
  const symbolMs = (1000 * 2 ** spreadingFactor) / bandwidthHz;
  const isShort = spreadingFactor < 7;
  const bits = 8 * bytes + 16 + 20 - 4 * spreadingFactor + (isShort ? 0 : 8);
  // Long symbols carry two bits fewer: the low data rate optimisation.
  const bitsPerBlock = 4 * (symbolMs > 16 ? spreadingFactor - 2 : spreadingFactor);
  const payloadSymbols = 8 + codedBits * Math.ceil(bits / bitsPerBlock);
  return (LORA_PREAMBLE_SYMBOLS + (isShort ? 6.25 : 4.25) + payloadSymbols) * symbolMs;
}

/** Reads a code rate such as `4/5` or `CR_4_5`. */
export function codedBitsOf(codeRate: string | undefined): number | undefined {
  const bits = /4[/_]([5-8])/.exec(codeRate ?? '')?.[1];
  return bits === undefined ? undefined : Number(bits);
}

const lora = (spreadingFactor: number, kHz = 125) => ({ spreadingFactor, bandwidthHz: 1000 * kHz });
const FROM_SF12 = [12, 11, 10, 9, 8, 7].map((spreadingFactor) => lora(spreadingFactor));
const FSK = { bitsPerS: 50_000 };

/** Each region's uplink data rates, from DR0. Both servers' names for a region begin with these letters. */
const DATA_RATES: [region: RegExp, rates: Modulation[]][] = [
  [/^us_?9/i, [...FROM_SF12.slice(2), lora(8, 500)]],
  [/^au_?9/i, [...FROM_SF12, lora(8, 500)]],
  [/^cn_?470/i, [...FROM_SF12, lora(7, 500), FSK]],
  [/^(eu|as|in|kr|ru|cn)_?\d{3}/i, [...FROM_SF12, lora(7, 250), FSK]],
];

export function modulationOf(
  region: string | undefined,
  dataRate: number | undefined,
): Modulation | undefined {
  if (region === undefined || dataRate === undefined) return undefined;
  return DATA_RATES.find(([name]) => name.test(region))?.[1][dataRate];
}
