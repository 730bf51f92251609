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

let shownZone = 'UTC';

/** Sets the zone of every time that names none. What is on screen must be drawn again. */
export function showTimesIn(zone: string): void {
  shownZone = zone;
}

const CLOCK = { hour: '2-digit', minute: '2-digit', hourCycle: 'h23', timeZoneName: 'short' } as const;
const formats = new Map<string, Intl.DateTimeFormat>();

export function time(at: Maybe<string | Date>, zone = shownZone): string {
  if (at == null) return NONE;
  // Making a format takes far longer than using it.
  if (!formats.has(zone)) {
    const style = { timeZone: zone, year: 'numeric', month: '2-digit', day: '2-digit', ...CLOCK } as const;
    formats.set(zone, new Intl.DateTimeFormat('en-GB', style));
  }
  const parts = formats.get(zone)!.formatToParts(new Date(at));
  const { year, month, day, hour, minute, timeZoneName } = Object.fromEntries(
    parts.map(({ type, value }) => [type, value]),
  );
  return `${year}-${month}-${day} ${hour}:${minute} ${timeZoneName}`;
}

/** A period in its zone. Whole days are named by the first and the last of them. */
export function period({ from, to, zone }: { from: string; to: string; zone: string }): string {
  const justBefore = (at: string) => new Date(Date.parse(at) - 1);
  const day = (at: Date) => at.toLocaleDateString('en-GB', { timeZone: zone, dateStyle: 'long' });
  const beginsDay = (at: string) => day(new Date(at)) !== day(justBefore(at));
  return beginsDay(from) && beginsDay(to)
    ? `${day(new Date(from))} to ${day(justBefore(to))} (${zone})`
    : `${time(from, zone)} to ${time(to, zone)}`;
}

export const ageMs = (at: string) => Date.now() - Date.parse(at);

/** One of the API's sentences, with its times written as they are everywhere else. */
export function sentence(text: string, zone = shownZone): string {
  // A note is free text, and may hold something that only looks like a time.
  return text.replaceAll(/\d{4}-\d\d-\d\dT\d\d:\d\d:[\d.]+Z/g, (at) =>
    Number.isNaN(Date.parse(at)) ? at : time(at, zone),
  );
}

/** A few seconds of a wrong tariff cost less than a cent, which must not be shown as nothing. */
export function money(amount: Maybe<number>, currency = '', signed = false): string {
  const digits = amount && Math.abs(amount) < 1 ? 4 : 2;
  return quantity(amount, currency, { digits, signed }).trim();
}

export function hex(value: number): string {
  const digits = value.toString(16).toUpperCase();
  return `0x${digits.length % 2 ? '0' : ''}${digits}`;
}

/** `awaiting-approval` as "Awaiting approval". */
export function words(name: string): string {
  const text = name.replaceAll(/[-.]/g, ' ').replaceAll(/\b(gps|dlms)\b/g, (word) => word.toUpperCase());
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
