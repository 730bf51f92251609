import { InputError } from '#calibration';
import type { ProfileSettings } from '#devices';
import { checkBroker } from './mqtt/check.js';
import { networkOf, sendsDownlinks } from './registry.js';
import type { IntegrationSettings } from './settings.js';

/** Refuses settings that contradict each other. */
export function checkSettings(settings: IntegrationSettings): void {
  const { type, api, broker, autoRegister, profile, clockSync } = settings;
  if (autoRegister && profile === undefined)
    throw new InputError('profile', 'is required with autoRegister, for new devices to join');
  if (type === 'mqtt' && api)
    throw new InputError('api', 'is not a setting of mqtt, which publishes its downlinks');
  if (type !== 'mqtt' && broker)
    throw new InputError('broker', `needs the type mqtt. Give it the topics ${type}`);
  if (broker) checkBroker(broker);
  if (clockSync === 'trimtab' && networkOf(settings).carries === 'json')
    throw new InputError('clockSync', 'applies to LoRaWAN networks only');
  if (clockSync === 'trimtab' && !sendsDownlinks(settings))
    throw new InputError('clockSync', 'can be trimtab only where downlinks are sent: give api, or a broker');
}

/** What is allowed, and is probably not what the user meant. `profile` is the one that the settings name. */
export function warningsOf(
  settings: IntegrationSettings,
  profile: ProfileSettings | undefined,
  registered: number,
): string[] {
  const { type, api, broker, autoRegister, maxDevices, clockSync } = settings;
  const answered = clockSync === 'trimtab' ? profile?.rtc : undefined;
  return [
    type === 'mqtt' &&
      !broker &&
      'No broker is set, so only messages that are posted to this integration arrive.',
    type !== 'mqtt' && !api && "The server's API is not set, so no update is queued for a device.",
    settings.profile !== undefined &&
      !profile &&
      'Its profile has been deleted, so no device can be registered.',
    autoRegister &&
      registered >= maxDevices &&
      `It has registered ${registered} devices, and maxDevices allows no more.`,
    answered?.maxShiftMs === 0 &&
      "The profile's rtc.maxShiftMs is 0, so every TS003 answer leaves the clock as it is.",
    answered &&
      (answered.shiftStepMs ?? 1) % 1000 !== 0 &&
      "TS003 moves a clock by whole seconds: set the profile's rtc.shiftStepMs to 1000.",
  ].filter((warning) => typeof warning === 'string');
}
