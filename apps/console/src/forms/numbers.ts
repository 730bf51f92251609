/** The console itself writes a thousand as 1,000, so such a comma may or may not be a decimal mark. */
export function isAmbiguous(text: string): boolean {
  return /^[-−+]?[1-9]\d{0,2},\d{3}$/.test(text.trim());
}

export const AMBIGUOUS = 'This comma could mark thousands or decimals. Leave it out, or use a point.';

/** A number with a decimal point or a decimal comma. Gives nothing for any other text. */
export function readNumber(text: string): number | undefined {
  if (text.trim() === '' || isAmbiguous(text)) return undefined;
  const number = Number(text.replace('−', '-').replace(',', '.'));
  return Number.isFinite(number) ? number : undefined;
}
