import { TUNING_FORK, type CrystalSheet } from '#calibration';
import { knownChip, type RtcSettings } from '../rtc/index.js';

export function sheetOf(
  { part, crystal }: Pick<RtcSettings, 'part' | 'crystal'>,
  scaleErrorC = 0,
): CrystalSheet {
  const usual = { ...TUNING_FORK, ...knownChip(part)?.crystal };
  return {
    turnoverC: (crystal?.turnoverC ?? usual.turnoverC) + scaleErrorC,
    curvaturePpmPerC2: crystal?.curvaturePpmPerC2 ?? usual.curvaturePpmPerC2,
    tolerancePpm: crystal?.tolerancePpm ?? usual.tolerancePpm,
  };
}
