// Every figure is written with its unit, and every time with its zone.
export const NONE = '–';

export const DAY_MS = 86_400_000;
export const S_PER_DAY_PER_PPM = 0.0864;

type Maybe<Value> = Value | null | undefined;

interface Style {
  digits?: number;
  signed?: boolean;
}

export function number(value: Maybe<number>, { digits = 0, signed = false }: Style = {}): string {
  if (value == null) return NONE;
  const text = Math.abs(value).toLocaleString('en-US', {
    minimumFractionDigits: digits,
    maximumFractionDigits: digits,
  });
  if (!/[1-9]/.test(text)) return text;
  return (value < 0 ? '−' : signed ? '+' : '') + text;
}

export function quantity(value: Maybe<number>, unit: string, style?: Style): string {
  return value == null ? NONE : `${number(value, style)} ${unit}`;
}

const SPANS = [
  { unit: 'years', ms: 365.25 * DAY_MS, from: 2 },
  { unit: 'days', ms: DAY_MS, from: 2 },
  { unit: 'h', ms: 3_600_000, from: 2 },
  { unit: 'min', ms: 60_000, from: 10 },
  { unit: 's', ms: 1000, from: 1 },
];

/** A span of time in the unit that suits its size: a clock may be off by milliseconds or by decades. */
export function span(ms: Maybe<number>, signed = false): string {
  if (ms == null) return NONE;
  const scale = SPANS.find((each) => Math.abs(ms) >= each.ms * each.from);
  if (!scale) return quantity(ms, 'ms', { signed });
  const value = ms / scale.ms;
  return quantity(value, scale.unit, { digits: Math.abs(value) < 10 ? 2 : 1, signed });
}

export const offset = (ms: Maybe<number>) => span(ms, true);
export const rate = (sPerDay: Maybe<number>, signed = true) =>
  quantity(sPerDay, 's/day', { digits: 2, signed });
export const ppm = (value: Maybe<number>, signed = true) => quantity(value, 'ppm', { digits: 2, signed });
export const celsius = (value: Maybe<number>, digits = 1) => quantity(value, '°C', { digits });

/** A percentage that is never rounded up to 100% or down to 0%. */
export function share(part: number, whole: number): string {
  if (whole === 0) return NONE;
  if (part === 0 || part === whole) return `${(100 * part) / whole}%`;
  return `${number(Math.min(99.9, Math.max(0.1, (100 * part) / whole)), { digits: 1 })}%`;
}

export function count(amount: number, noun: string): string {
  return `${number(amount)} ${noun}${amount === 1 ? '' : 's'}`;
}

export function time(at: Maybe<string | Date>): string {
  return at == null ? NONE : `${new Date(at).toISOString().replace(/T(\d\d:\d\d).*/, ' $1')} UTC`;
}

/** One of the API's sentences, with its times written as they are everywhere else. */
export function sentence(text: string): string {
  return text.replaceAll(/(\d{4}-\d\d-\d\d)T(\d\d:\d\d):[\d.]+Z/g, '$1 $2 UTC');
}

export function hex(value: number): string {
  const digits = value.toString(16).toUpperCase();
  return `0x${digits.length % 2 ? '0' : ''}${digits}`;
}

/** `awaiting-approval` as "Awaiting approval". */
export function words(name: string): string {
  const text = name.replaceAll(/[-.]/g, ' ');
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function ohms(value: number): string {
  const [scale, unit] = value >= 1e6 ? [1e6, 'MΩ'] : value >= 1e3 ? [1e3, 'kΩ'] : [1, 'Ω'];
  return `${Number((value / scale).toPrecision(5))} ${unit}`;
}

/** Text as it is, and any other value as JSON. */
export function textOf(value: unknown): string {
  return typeof value === 'string' ? value : (JSON.stringify(value) ?? '');
}

/** Short enough for an axis, even for a clock that is decades off. */
export function tick(value: number): string {
  const notation = Math.abs(value) < 10_000 ? 'standard' : 'compact';
  return value.toLocaleString('en-US', { notation, maximumSignificantDigits: 6 }).replace('-', '−');
}
