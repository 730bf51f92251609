interface Unit {
  /** In the form that `squash` returns. */
  spellings: string[];
  toBase: (value: number) => number;
}

/** A quantity's units by name. The first is the one that the service stores. */
export type Units = Record<string, Unit>;

/** Removes floating-point error, so that 0.412 s converts to exactly 412 ms. */
export const rounded = (value: number) => Number(Number(value.toFixed(9)).toPrecision(15));
const unit = (spellings: string, convert?: (value: number) => number): Unit => ({
  spellings: spellings.split(' '),
  toBase: convert ? (value) => rounded(convert(value)) : (value) => value,
});

export const TEMPERATURE: Units = {
  C: unit('c degc oc degreec degreesc celsius degreescelsius centigrade'),
  F: unit('f degf of degreef degreesf fahrenheit degreesfahrenheit', (value) => (value - 32) / 1.8),
  K: unit('k degk kelvin kelvins', (value) => value - 273.15),
};

export const DURATION: Units = {
  ms: unit('ms msec msecs millis millisecond milliseconds'),
  s: unit('s sec secs second seconds', (value) => value * 1e3),
  us: unit('us usec micros microsecond microseconds', (value) => value / 1e3),
  ns: unit('ns nsec nanos nanosecond nanoseconds', (value) => value / 1e6),
  min: unit('min mins minute minutes', (value) => value * 6e4),
};

export const VOLTAGE: Units = {
  V: unit('v volt volts'),
  mV: unit('mv millivolt millivolts', (value) => value / 1e3),
};

export const RATE: Units = {
  ppm: unit('ppm'),
  ppb: unit('ppb', (value) => value / 1e3),
  's/day': unit('sday sd sperday secday secondsperday', (value) => value / 0.0864),
};

export const RESISTANCE: Units = {
  ohm: unit('ohm ohms'),
  kohm: unit('k kohm kohms kilohm kilohms kiloohm kiloohms', (value) => value * 1e3),
  Mohm: unit('mohm mohms meg megohm megohms megaohm', (value) => value * 1e6),
};

/** Letters, digits and per cent signs alone, in lower case and without accents. */
export function squash(text: string): string {
  return text
    .normalize('NFKD')
    .toLowerCase()
    .replaceAll('μ', 'u')
    .replaceAll('ω', 'ohm')
    .replace(/[^\p{L}\p{N}%]/gu, '');
}

export function unitNamed(units: Units, text: string): string | undefined {
  const spelling = squash(text);
  return Object.keys(units).find((name) => units[name]!.spellings.includes(spelling));
}

/** A heading's name, and what stands in its brackets. */
export function splitHeading(heading: string): { name: string; brackets: string[] } {
  const brackets: string[] = [];
  const name = heading.normalize('NFKC').replace(/[([{]([^()[\]{}]*)[)\]}]/g, (_, inner: string) => {
    brackets.push(inner);
    return ' ';
  });
  return { name, brackets };
}

/** The unit that stands in a heading's brackets or as its last words. */
export function unitIn(units: Units, heading: string): string | undefined {
  const { name, brackets } = splitHeading(heading);
  const words = name.split(/[\s_/,.°-]+|(?<=[a-z])(?=[A-Z])/).filter(Boolean);
  return [...brackets, words.slice(-2).join(''), words.at(-1) ?? '']
    .map((text) => unitNamed(units, text))
    .find(Boolean);
}
