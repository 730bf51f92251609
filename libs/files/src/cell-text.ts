/** Starts that a spreadsheet runs as a formula (ASCII or full width), or that our reader skips as a comment. */
const RISKY_START = /^([=+\-@\uFF1D\uFF0B\uFF0D\uFF20#`]|\/\/)/;
/** A long id that a spreadsheet has rounded, such as 3.51234E+14. */
export const ROUNDED_ID = /^\d(?:[.,]\d+)?E\+\d\d$/;
/** Text with U+FFFD, the sign of a wrong encoding. After a leading apostrophe the character is deliberate. */
export const UNDECODED = /^(?!').*\uFFFD/s;
const PLAIN_ASCII = /^[ -~]*$/;

/** Undoes invisible changes by editors and operating systems: padding, no-break spaces, decomposed accents. */
export function tidy(text: string): string {
  if (PLAIN_ASCII.test(text)) return text.trim();
  return text
    .replace(/[\u00A0\u202F]/g, ' ')
    .trim()
    .normalize();
}

function needsGuard(text: string): boolean {
  const bare = text.replace(/^'+/, '');
  return [RISKY_START, ROUNDED_ID, UNDECODED].some((kind) => kind.test(bare)) || tidy(bare) !== bare;
}

/** Puts an apostrophe before text that a spreadsheet would run, or that reading it back would change. */
export function guardText(text: string): string {
  return needsGuard(text) ? `'${text}` : text;
}

/** Undoes `guardText` exactly. A cell that was not guarded is tidied. */
export function readText(cell: string): string {
  if (cell.startsWith("'") && needsGuard(cell)) return cell.slice(1);
  // Some exports keep an id's zeros from a spreadsheet by writing ="007".
  return tidy(cell.startsWith('="') && cell.endsWith('"') ? cell.slice(2, -1) : cell);
}
