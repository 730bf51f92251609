// Going back to an earlier state. Only this file sets or clears a device's `restoreVersion`.
import {
  flatSection,
  followsTemperature,
  leavesTrim,
  restoredSensorSection,
  sectionFacts,
  untouchedSection,
  type DeviceConfig,
} from '#devices';
import { isDeepStrictEqual } from 'node:util';
import { effectsOf, failuresInARow, updateInForce, type DeviceRecord } from '../record.js';
import type { DeviceState } from '../state.js';
import { isUndelivered, type Update } from '../updates/update.js';
import { heldSensorSection, sensorDevice } from './situations.js';

const KEEPS_SENSOR = ' The sensor keeps its constants, since the earlier ones would misread.';

const sensorBackTo = (record: DeviceRecord, earlier?: DeviceConfig) =>
  restoredSensorSection(sensorDevice(record), earlier?.sensor, heldSensorSection(record));

/** The state of a device that has had no update, as an update would say it. */
export function untouchedConfig(record: DeviceRecord): DeviceConfig {
  return {
    rtc: untouchedSection(record.profile.settings.rtc),
    sensor: sensorBackTo(record).section,
  };
}

/** Whether a state was made for the hardware that the profile describes now. */
export function suitsHardware({ rtc }: DeviceConfig, { profile }: DeviceRecord): boolean {
  const { part, mode } = profile.settings.rtc;
  if (rtc.part !== part || leavesTrim(rtc)) return rtc.part === part;
  const { periodS, trim } = sectionFacts(profile.settings.rtc);
  return rtc.mode === mode && rtc.periodS === periodS && isDeepStrictEqual(rtc.trim, trim);
}

export interface Restoration {
  config: DeviceConfig;
  reason: string;
}

/** The charger's setting is left out, since it never goes back. */
export function isSameState(one: DeviceConfig, other: DeviceConfig): boolean {
  return isDeepStrictEqual([one.rtc, one.sensor], [other.rtc, other.sensor]);
}

/** The newest applied version that was not found ineffective and that `suits`; 0, the factory state, if there is none. */
function lastGoodVersion({ fallbacks, updates }: DeviceRecord, suits: (update: Update) => boolean): number {
  const isGood = (update: Update) =>
    update.state === 'applied' && update.verdict !== 'ineffective' && suits(update);
  return (updates.findLast(isGood) ?? fallbacks.findLast(isGood))?.version ?? 0;
}

/** Holds the device, and takes it back to the last state before `failed` that was measured to work. */
export function restoreVerified(record: DeviceRecord, failed: Update): void {
  record.state.hold = 'ineffective';
  record.state.restoreVersion = lastGoodVersion(
    record,
    ({ version, verdict }) => version < failed.version && verdict === 'verified',
  );
}

/** Holds the device, and takes it back to the last state that differs from that of `undone`. */
export function restorePrevious(record: DeviceRecord, undone: Update): void {
  record.state.hold = 'rolled-back';
  record.state.restoreVersion = lastGoodVersion(
    record,
    ({ version, config }) => version < undone.version && !isSameState(config, undone.config),
  );
}

/** Sends the state of `lost` once more, unless the device is on its way back to another. */
export function restoreAgain(state: DeviceState, lost: Update): void {
  state.restoreVersion ??= lost.version;
}

/** The update that takes the device back has been issued. */
export function endRestoration(state: DeviceState): void {
  state.restoreVersion = null;
}

/** Gives the trim as found, or undefined if that is not known. */
type FoundPpm = () => number | undefined;

/** The state from before our first write. Where its trim is not known, a zero could do more harm than the trim in force. */
export function foundState(record: DeviceRecord, foundPpm: FoundPpm): Restoration {
  const config = untouchedConfig(record);
  const reason = `Back to the state as found.${sensorBackTo(record).isBack ? '' : KEEPS_SENSOR}`;
  if (effectsOf(record).every(({ update }) => leavesTrim(update.config.rtc))) return { config, reason };
  const inForce = updateInForce(record);
  // Faulty firmware was convicted by a fit in which the clock had no trim before.
  const correctionPpm = foundPpm() ?? (record.state.hold === 'ineffective' ? 0 : undefined);
  if (correctionPpm !== undefined)
    return { config: { ...config, rtc: flatSection(record.profile.settings.rtc, correctionPpm) }, reason };
  return {
    config: inForce && suitsHardware(inForce.config, record) ? inForce.config : config,
    reason:
      'The trim as found is not known, so the trim in force is kept. Register factory.correctionPpm to go back to that.',
  };
}

function stateOf(record: DeviceRecord, version: number, foundPpm: FoundPpm): Restoration {
  const earlier = [...record.updates, ...record.fallbacks].find((update) => update.version === version);
  if (!earlier || !suitsHardware(earlier.config, record)) return foundState(record, foundPpm);
  const { section, isBack } = sensorBackTo(record, earlier.config);
  const reason = `Back to the state of version ${version}.${isBack ? '' : KEEPS_SENSOR}`;
  // A table is right only with the sensor constants that it was made for.
  if (!isBack && followsTemperature(earlier.config.rtc)) return foundState(record, foundPpm);
  const config = section === earlier.config.sensor ? earlier.config : { ...earlier.config, sensor: section };
  if (!leavesTrim(config.rtc)) return { config, reason };
  // That version left the trim as found, and only a write can bring it back.
  const { rtc } = foundState(record, foundPpm).config;
  return followsTemperature(rtc) ? foundState(record, foundPpm) : { config: { ...config, rtc }, reason };
}

/** The state that the device is to go back to, if it is to go back. */
export function restorationOf(record: DeviceRecord, foundPpm: FoundPpm): Restoration | undefined {
  const { state, rollout } = record;
  const last = record.updates.findLast((update) => update.kind === 'restore' || update.earliestAtMs !== null);
  if (rollout.state === 'rolled-back' && last?.rolloutId === rollout.id && !state.hold) {
    const before = stateOf(
      record,
      lastGoodVersion(record, (update) => update.rolloutId !== rollout.id),
      foundPpm,
    );
    if (!isSameState(last.config, before.config)) return before;
  }
  return state.restoreVersion === null ? undefined : stateOf(record, state.restoreVersion, foundPpm);
}

/** A held device gets nothing new, but the update that takes it back must still arrive. */
export function failedRestoration(record: DeviceRecord): Restoration | undefined {
  const last = record.updates.at(-1);
  const halted = record.state.hold !== null || record.rollout.state !== 'running';
  const givenUp = failuresInARow(record).length >= record.profile.settings.policy.maxAttempts;
  const failed = last?.kind === 'restore' && isUndelivered(last) && suitsHardware(last.config, record);
  return halted && failed && !givenUp ? last : undefined;
}
