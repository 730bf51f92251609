/** The least severe first. */
export const SEVERITIES = ['info', 'warning', 'critical'] as const;
export type Severity = (typeof SEVERITIES)[number];

interface AlertKind {
  /** `critical`: a clock shows the wrong time, or something does harm. `warning`: it will come to that. */
  severity: Severity;
  /** What a person should do. The alert's own message says what was found. */
  advice: string;
  /** Set if the usual cause is a gateway or a head-end, which a group shares. Other causes lie in a profile. */
  sharedByGroup?: true;
}

const KINDS = {
  'clock-offset': {
    severity: 'critical',
    advice:
      'See whether an update with a shift is waiting. If none is, set the clock from your head-end, or allow shifts in the profile (maxShiftMs). If something stepped the clock, find out what did, or it may happen again.',
  },
  'clock-offset-forecast': {
    severity: 'info',
    advice: 'If an update is due, let it go out. Otherwise have the clock set by the date in the sync plan.',
  },
  'clock-drift': {
    severity: 'warning',
    advice:
      'See whether an update waits for approval, for its wave or for a gateway. A meter with no trim must be set regularly: follow the sync plan.',
  },
  'clock-drift-forecast': {
    severity: 'info',
    advice:
      'Nothing is needed if the device can take updates. If it is held or often out of reach, consider table mode, which follows the seasons by itself.',
  },
  'clock-time-zone': {
    severity: 'critical',
    advice:
      'Check the time zone and summer time of the meter, and the zone in which its readings are reported or imported.',
  },
  'clock-gps-time': {
    severity: 'warning',
    advice: 'Check that the firmware and the time reference both subtract the leap seconds from GPS time.',
  },
  'clock-gps-rollover': {
    severity: 'critical',
    advice: 'Update the firmware of the GPS receiver that sets this clock, and then set the clock again.',
  },
  'clock-dlms-setting': {
    severity: 'critical',
    advice: "Compare the profile's rtc.dlms settings with the way in which this meter reports its time zone.",
  },
  'clock-resynced': {
    severity: 'info',
    advice:
      "If your head-end sets these clocks, declare its rule in the profile's rtc.sync, or report each setting as stepMs.",
    sharedByGroup: true,
  },
  'clock-stopped': {
    severity: 'critical',
    advice: "Check the meter's battery and crystal, and that the gateway does not repeat an old reading.",
  },
  'mains-clock': {
    severity: 'info',
    advice:
      "Check whether these clocks count mains cycles, and declare the answer in the profile's rtc.timeBase.",
  },
  'built-in-compensation': {
    severity: 'warning',
    advice:
      "Ask the maker whether a trim replaces the firmware's own compensation or adds to it, and declare that in the profile's rtc.builtIn.",
  },
  'reference-step': {
    severity: 'warning',
    advice:
      "Check the time of the group's gateway or head-end. Clear this alert only if that time is right and the clocks did move, since clearing allows a shift.",
    sharedByGroup: true,
  },
  'crystal-outlier': {
    severity: 'info',
    advice:
      'Check that the device is in the right profile. Its own curve is used for its trim, so it needs a visit only if other alerts follow.',
  },
  'trim-saturated': {
    severity: 'warning',
    advice:
      'The trim cannot cancel all of the drift. Allow shifts, set the clock regularly, or replace the meter.',
  },
  'trim-ineffective': {
    severity: 'critical',
    advice:
      "Check the profile's chip, and that the firmware writes the register with the right sign. Then release the device.",
  },
  'trim-gain': {
    severity: 'warning',
    advice: 'Check that the profile names the chip and the variant that are fitted.',
  },
  'trim-lost': {
    severity: 'info',
    advice: 'Nothing is needed unless it happens again. Then check the backup battery.',
  },
  'shift-ineffective': {
    severity: 'warning',
    advice: 'Check that the firmware applies shifts, and that no head-end sets the clock back afterwards.',
  },
  'update-failed': {
    severity: 'warning',
    advice:
      "Read the reason in the device's list of updates, and check its gateway. If the device is held, release it once the cause is mended.",
  },
  'rollout-stopped': {
    severity: 'critical',
    advice: "Find out why the rollout's updates failed. Then resume it, or roll it back.",
  },
  'rollout-stalled': {
    severity: 'warning',
    advice:
      "Check that gateways deliver the canaries' updates and read their clocks. If you trust the trim, widen the rollout by hand.",
  },
  'sensor-constants': {
    severity: 'warning',
    advice:
      "Compare the profile's sensor settings and the device's factory data with the circuit and the firmware.",
  },
  'sensor-fault': {
    severity: 'warning',
    advice: "Check the temperature sensor and its wiring. Trimtab ignores the sensor's faulty readings.",
  },
  'charger-window': {
    severity: 'critical',
    advice:
      "The cell may be charged too hot or too cold. Check the charger's TS network and the profile's window.",
  },
  'charger-mismatch': {
    severity: 'critical',
    advice: "Compare the thermistor and the resistors on the charger's TS pin with the profile.",
  },
  'charger-reset': {
    severity: 'critical',
    advice: "Have the firmware write the charger's registers again after each reset of the charger.",
  },
  'data-leap': {
    severity: 'warning',
    advice: 'Check the date of whatever stamps the samples of this device.',
  },
  'device-silent': {
    severity: 'warning',
    advice: "Check the device's gateway and power. Delete the device if it has been taken out of service.",
    sharedByGroup: true,
  },
  'refit-failed': {
    severity: 'warning',
    advice: 'This is a fault in Trimtab. Ask whoever runs the service to look up the error in its log.',
  },
} satisfies Record<string, AlertKind>;

export type AlertType = keyof typeof KINDS;
export const ALERT_KINDS: Record<AlertType, AlertKind> = KINDS;
export const ALERT_TYPES = Object.keys(KINDS) as AlertType[];

/** Something wrong with a device or a rollout now. Its alert is open for as long as the controller reports it. */
export interface Finding {
  type: AlertType;
  message: string;
}
