import type { AlertType, ClockData, Policy, RtcSection, TemperatureMap, TrimEvent } from '#devices';

export interface ClockSituation extends ClockData {
  policy: Policy;
  events: readonly TrimEvent[];
  /** The update that is on offer and not yet acked, pulled or not. */
  offered?: { rtc: RtcSection; shiftMs: number };
  /** False while an update is in doubt. */
  mayShift: boolean;
  /** Many of its group stepped together, so the offset is the reference's: it is neither corrected nor reported. */
  referenceInDoubt?: boolean;
  /** Alert types open now, so that findings can have hysteresis. */
  openAlerts: readonly AlertType[];
  /** From the temperature that firmware will compute under the next update to the fit scale. */
  fromFirmwareC?: TemperatureMap;
}
