import { RESISTANCE, unitIn, unitNamed } from '../columns/units.js';

export const OHMS = String.raw`(?:k|kilo?|M|mega?)?[ -]?(?:Ω|ohms?)`;

/** The last unit of resistance in a text, skipping any unit that follows a number. */
export function unitInText(text: string): string | undefined {
  const units = [
    ...text.normalize('NFKC').matchAll(new RegExp(String.raw`(\b\d+ *)?(?<![a-z])(${OHMS})`, 'gi')),
  ];
  return unitNamed(RESISTANCE, units.findLast(([, digit]) => !digit)?.[2] ?? '');
}

export function unitInHeading(heading: string): string | undefined {
  // "10k" in a heading is the part, not the unit.
  const text = heading
    .normalize('NFKC')
    .replace(new RegExp(String.raw`(?<![a-z\d])\d[\d.]* ?(${OHMS}|k\b)`, 'gi'), '');
  return unitInText(text) ?? unitIn(RESISTANCE, text);
}
