export type AlertType =
  | 'clock-offset'
  | 'clock-offset-forecast'
  | 'clock-drift'
  | 'clock-drift-forecast'
  | 'clock-time-zone'
  | 'clock-gps-time'
  | 'clock-gps-rollover'
  | 'clock-dlms-setting'
  | 'clock-resynced'
  | 'clock-stopped'
  | 'mains-clock'
  | 'built-in-compensation'
  | 'reference-step'
  | 'crystal-outlier'
  | 'trim-saturated'
  | 'trim-ineffective'
  | 'trim-gain'
  | 'trim-lost'
  | 'shift-ineffective'
  | 'update-failed'
  | 'rollout-stopped'
  | 'rollout-stalled'
  | 'sensor-constants'
  | 'sensor-fault'
  | 'charger-window'
  | 'charger-mismatch'
  | 'charger-reset'
  | 'data-leap'
  | 'device-silent'
  | 'refit-failed';

/** Something wrong with a device or a rollout now. Its alert is open for as long as the controller reports it. */
export interface Finding {
  type: AlertType;
  message: string;
}
