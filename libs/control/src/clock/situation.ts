import type {
  AlertType,
  ClockData,
  ClockEvidence,
  Policy,
  RtcSection,
  TemperatureMap,
  TrimEvent,
} from '#devices';

/** What the moves that a clock shares with its group mean for it. */
export interface Reference {
  /** The part of the offset that is the reference's error. */
  foreignMs: number;
  /** The offset may yet turn out to be the reference's, and is neither corrected nor reported. */
  unclear: boolean;
  /** The reference is still moving, so the rate says nothing of the crystal or the firmware. */
  moving: boolean;
}

export interface ClockSituation extends ClockData {
  policy: Policy;
  events: readonly TrimEvent[];
  /** The update that is on offer and not yet acked, pulled or not. */
  offered?: { rtc: RtcSection; shiftMs: number; isPulled?: boolean };
  /** False while an update is in doubt. */
  mayShift: boolean;
  evidence?: ClockEvidence;
  /** Absent for a clock that is not compared with others. */
  reference?: Reference;
  /** Firmware's temperature is wrong, so a table would pick wrong entries. */
  sensorFault?: boolean;
  /** Alert types open now, so that findings can have hysteresis. */
  openAlerts: readonly AlertType[];
  /** From the temperature that firmware will compute under the next update to the fit scale. */
  fromFirmwareC?: TemperatureMap;
}
