import { DELIMITERS } from '../options.js';

export type Delimiter = (typeof DELIMITERS)[number];

export interface Dialect {
  delimiter: Delimiter;
  /** The number of cells that most lines have. */
  width: number;
}

export const SEPARATORS = { tab: '\t', semicolon: ';', pipe: '|', comma: ',', spaces: '\t' };

const SEP_LINE = /^"?sep=(.)"?[,;\t]*$/i;
const COMMENT = /^\s*(#(\s|#|$)|\/\/|```)/;
/** Lines of dashes under headings, and rows of bare separators. */
const NO_CONTENT = /^[\s,;|:"=_+-]*$/;
const DATE_AND_TIME = String.raw`\S*\d[-/.]\d+[-/.]\d+ \d\d?:\d\S*(?: (?:[AP]M|UTC|GMT)\b| [+-]\d\d:?\d\d(?!\S))?`;
const BRACKETS = String.raw`(?:\([^()]{0,40}\)|\[[^[\]]{0,40}\])`;
/** A cell between single spaces: quoted, a date with its time, a unit, or a word with its unit. */
const WORD = new RegExp(
  String.raw`"[^"]*"|(?<!\S)${DATE_AND_TIME}|${BRACKETS}|[^\s([]+ ?${BRACKETS}|\S+`,
  'g',
);
const DECIMAL_COMMA = /^([^\d,]{0,3}\d[\d.']*|[^,]*:\d\d?),\d+(e[+-]?\d+|[+-][\d:]+|[^\d,]*)$/i;
/** Headings between commas, as in `time,temp`, and unlike a title's "Sensor A, batch 2". */
const COMMA_HEADINGS = /^(?!.*[;|\t]).*[^\d\s,],\p{L}/u;
const SNIFFED_CHARS = 4000;
/** A line's score grows with its width up to this many cells, because narrow lines are often titles. */
const TELLING_WIDTH = 4;

/** Whether a line has no content. Comments do not count, because a comment may hold the headings. */
export function isAside(text: string): boolean {
  return NO_CONTENT.test(text) || SEP_LINE.test(text);
}

export function isComment(text: string): boolean {
  return COMMENT.test(text);
}

const wideCells = (text: string) => text.trim().split(/\s{2,}|\t/);
const words = (text: string): string[] => text.match(WORD) ?? [];

/** Splits at wide gaps if that gives `width` cells, which may then hold single spaces. Otherwise splits into words. */
export function spacedCells(text: string, width: number): string[] {
  const wide = wideCells(text);
  return wide.length === width || text.length > SNIFFED_CHARS ? wide : words(text);
}

function commonest(widths: number[]): { width: number; score: number } {
  const scores = new Map<number, number>();
  for (const width of widths)
    if (width > 1) scores.set(width, (scores.get(width) ?? 0) + Math.min(width, TELLING_WIDTH));
  const [width, score] = [...scores].sort((a, b) => b[1] - a[1])[0] ?? [1, 0];
  return { width, score };
}

/** Whether each comma may be that of a number, or of a time's seconds, that stands between other delimiters. */
function hasOnlyDecimalCommas(text: string): boolean {
  const parts = text.split(/[\s;|]+/).filter(Boolean);
  const isAlone = !/[;|]/.test(text) && words(text).length < 2;
  return !isAlone && parts.every((part) => !part.includes(',') || DECIMAL_COMMA.test(part));
}

function fitOf(delimiter: Delimiter, lines: string[]): { width: number; score: number } {
  if (delimiter === 'spaces') {
    const [narrow, wide] = [words, wideCells].map((split) =>
      commonest(lines.map((text) => split(text).length)),
    );
    const agreeing = ({ width, score }: { width: number; score: number }) =>
      score / Math.min(width, TELLING_WIDTH);
    const { width, score } = agreeing(wide!) > agreeing(narrow!) ? wide! : narrow!;
    // Any text has spaces, so their score is cut to let a real delimiter win.
    return { width, score: score / 4 };
  }
  const widthOf = (text: string) => text.split(SEPARATORS[delimiter]).length;
  if (delimiter !== 'comma') return commonest(lines.map(widthOf));
  const headed = new Set(lines.filter((text) => COMMA_HEADINGS.test(text)).map(widthOf));
  const counts = lines.map((text) => {
    const isHeaded = headed.has(widthOf(text)) && !/[;|\t]| {2}/.test(text);
    return isHeaded || !hasOnlyDecimalCommas(text) ? widthOf(text) : 1;
  });
  return commonest(counts);
}

/** The delimiter that a `sep=` line names, or else the one that gives most lines the same number of cells. */
export function sniffDialect(firstLines: readonly string[], stated?: Delimiter): Dialect {
  const declared = SEP_LINE.exec(firstLines[0] ?? '')?.[1];
  const known = stated ?? DELIMITERS.find((name) => SEPARATORS[name] === declared);
  const lines = firstLines
    .filter((text) => !isAside(text) && !isComment(text))
    .map((text) => text.slice(0, SNIFFED_CHARS).replace(/"[^"]*"/g, 'q'));
  const fits = (known ? [known] : DELIMITERS).map((delimiter) => ({ delimiter, ...fitOf(delimiter, lines) }));
  const { delimiter, width, score } = fits.sort((a, b) => b.score - a.score)[0]!;
  return { delimiter: known ?? (score > 0 ? delimiter : 'comma'), width };
}
