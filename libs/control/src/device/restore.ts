// Going back to an earlier state. Only this file sets or clears a device's `restoreVersion`.
import { factorySensorSection, fixedSection, tableSection, type DeviceConfig } from '#devices';
import { isDeepStrictEqual } from 'node:util';
import { failuresInARow, type DeviceRecord } from '../record.js';
import type { DeviceState } from '../state.js';
import { isUndelivered, type Update } from '../updates/update.js';
import { sensorDevice } from './situations.js';

/** The state that the device left the factory in, as an update would say it. */
export function factoryConfig(record: DeviceRecord): DeviceConfig {
  const { device, profile } = record;
  const { rtc } = profile.settings;
  const correctionPpm = device.factory.correctionPpm ?? 0;
  return {
    rtc: rtc.mode === 'table' ? tableSection(rtc, () => correctionPpm) : fixedSection(rtc, correctionPpm),
    sensor: factorySensorSection(sensorDevice(record)),
  };
}

/** Whether a state was made for the hardware that the profile describes now. */
export function suitsHardware({ rtc }: DeviceConfig, { profile }: DeviceRecord): boolean {
  const { part, mode } = profile.settings.rtc;
  return (
    rtc.part === part && rtc.mode === mode && rtc.periodS === fixedSection(profile.settings.rtc, 0).periodS
  );
}

export interface Restoration {
  config: DeviceConfig;
  reason: string;
}

/** The charger's setting is left out, since it never goes back. */
function isSameState(one: DeviceConfig, other: DeviceConfig): boolean {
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

function stateOf(record: DeviceRecord, version: number): Restoration {
  const earlier = [...record.updates, ...record.fallbacks].find((update) => update.version === version);
  return earlier && suitsHardware(earlier.config, record)
    ? { config: earlier.config, reason: `Back to the state of version ${version}.` }
    : { config: factoryConfig(record), reason: 'Back to the factory state.' };
}

/** The state that the device is to go back to, if it is to go back. */
export function restorationOf(record: DeviceRecord): Restoration | undefined {
  const { state, rollout } = record;
  const last = record.updates.findLast((update) => update.kind === 'restore' || update.earliestAtMs !== null);
  if (rollout.state === 'rolled-back' && last?.rolloutId === rollout.id && !state.hold) {
    const before = stateOf(
      record,
      lastGoodVersion(record, (update) => update.rolloutId !== rollout.id),
    );
    if (!isSameState(last.config, before.config)) return before;
  }
  return state.restoreVersion === null ? undefined : stateOf(record, state.restoreVersion);
}

/** A held device gets nothing new, but the update that takes it back must still arrive. */
export function failedRestoration(record: DeviceRecord): Restoration | undefined {
  const last = record.updates.at(-1);
  const halted = record.state.hold !== null || record.rollout.state !== 'running';
  const givenUp = failuresInARow(record).length >= record.profile.settings.policy.maxAttempts;
  const failed = last?.kind === 'restore' && isUndelivered(last) && suitsHardware(last.config, record);
  return halted && failed && !givenUp ? last : undefined;
}
