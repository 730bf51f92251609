import { InputError } from '#calibration';
import { isObject, parseInput, profileSettingsSchema, type ProfileSettings } from '#devices';

/** The clock settings that a command line or a query gives one by one. */
export interface RtcChoices {
  part?: string;
  mode?: string;
  maxShiftMs?: number;
  resolutionMs?: number;
  trim?: unknown;
}

/** A profile, with the choices in place of its own `rtc` settings. */
export function settingsWith(profile: unknown = {}, choices: RtcChoices): ProfileSettings {
  const { rtc = {} } = isObject(profile) ? profile : {};
  if (!isObject(profile) || !isObject(rtc))
    throw new InputError('settings', 'must be a profile, such as {"rtc":{"truncates":true}}');
  const chosen = Object.entries(choices).filter(([, value]) => value !== undefined);
  return parseInput(profileSettingsSchema, { ...profile, rtc: { ...rtc, ...Object.fromEntries(chosen) } });
}
