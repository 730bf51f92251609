import { TUNING_FORK, type CrystalSheet } from '#calibration';
import { knownChip, type RtcSettings } from '../rtc/index.js';

export function sheetOf(
  { part, crystal }: Pick<RtcSettings, 'part' | 'crystal'>,
  scaleErrorC = 0,
): CrystalSheet {
  const usual = knownChip(part)?.crystal;
  return {
    turnoverC: (crystal?.turnoverC ?? usual?.turnoverC ?? TUNING_FORK.turnoverC) + scaleErrorC,
    curvaturePpmPerC2:
      crystal?.curvaturePpmPerC2 ?? usual?.curvaturePpmPerC2 ?? TUNING_FORK.curvaturePpmPerC2,
    tolerancePpm: crystal?.tolerancePpm ?? usual?.tolerancePpm ?? TUNING_FORK.tolerancePpm,
  };
}
