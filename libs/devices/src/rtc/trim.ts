import { clamp, InputError, MHZ_PER_PPM } from '#calibration';
import type { Register } from '../registers.js';
import type { ChosenPart, PpmByTemperature, RtcSection, TrimTable } from './part.js';
import { hasTrim, rtcPart } from './registry.js';

/** What a section needs beside its values, so that firmware can apply them and `sectionCorrection` can read them. */
export function sectionFacts(settings: ChosenPart): Pick<RtcSection, 'periodS' | 'minRewriteS' | 'trim'> {
  const { part, trim } = settings;
  return { ...rtcPart(part, trim).timing?.(settings), ...(trim && { trim }) };
}

/** An infinite correction clamps, but NaN would be written as some value. */
function checked(correctionPpm: number): number {
  if (typeof correctionPpm === 'number' && !Number.isNaN(correctionPpm)) return correctionPpm;
  throw new InputError('correctionPpm', 'must be a number');
}

/** The section with the one value nearest to `wantedPpm`. */
export function fixedSection(settings: ChosenPart, wantedPpm: number): RtcSection {
  if (!hasTrim(settings)) return untouchedSection(settings);
  const part = rtcPart(settings.part, settings.trim);
  const { writes, correctionPpm } = part.fixed(checked(wantedPpm), settings);
  return { part: part.name, mode: 'fixed', writes, correctionPpm, ...sectionFacts(settings) };
}

/** The section whose table is nearest to `correctionPpmAt`, clamped where the part cannot reach it. */
export function tableSection(settings: ChosenPart, correctionPpmAt: PpmByTemperature): RtcSection {
  if (!hasTrim(settings)) return untouchedSection(settings);
  const part = rtcPart(settings.part, settings.trim);
  return {
    part: part.name,
    mode: 'table',
    ...part.table((tempC) => checked(correctionPpmAt(tempC)), settings),
    ...sectionFacts(settings),
  };
}

/** The entry nearest to `tempC`, the warmer one at a tie, and the end entries beyond the ends. */
export function tableEntry({ startC, stepC, values }: TrimTable, tempC: number): number {
  return values[clamp(Math.round((tempC - startC) / stepC), 0, values.length - 1)]!;
}

const cancelCrystalError = (errorMHz: number) => 0 - errorMHz / MHZ_PER_PPM;

/** What a section does to the clock's rate, read back from its bytes. One that leaves the trim alone adds nothing. */
export function sectionCorrection(section: RtcSection): PpmByTemperature {
  if (leavesTrim(section)) return () => 0;
  const part = rtcPart(section.part, section.trim);
  const written = ({ register }: Register) =>
    section.writes.find((write) => write.register === register)?.value ?? 0;
  const decode = section.table?.unit === 'mHz' ? cancelCrystalError : part.decoder(written, section);
  if (!section.table) {
    const correctionPpm = decode(written(part.register));
    return () => correctionPpm;
  }
  const { table } = section;
  return (tempC) => decode(tableEntry(table, tempC));
}

export const leavesTrim = ({ writes, table }: Pick<RtcSection, 'writes' | 'table'>): boolean =>
  writes.length === 0 && !table;

/** The section that leaves the trim as it is. */
export const untouchedSection = ({ part }: ChosenPart): RtcSection => ({ part, mode: 'fixed', writes: [] });

/** The section with one correction for all temperatures, in the profile's mode. */
export function flatSection(
  settings: ChosenPart & Pick<RtcSection, 'mode'>,
  correctionPpm: number,
): RtcSection {
  return settings.mode === 'table'
    ? tableSection(settings, () => correctionPpm)
    : fixedSection(settings, correctionPpm);
}

export const followsTemperature = ({ table }: RtcSection): boolean =>
  table?.values.some((value) => value !== table.values[0]) ?? false;
