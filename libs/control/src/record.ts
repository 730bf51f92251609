// All that a decision about one device rests on, except for its samples and its peers.
import type { DeviceConfig, Factory, Finding, FleetCrystal, FleetSensor, ProfileSettings } from '#devices';
import type { Front } from './profile/front.js';
import type { DeviceState } from './state.js';
import { isOpen, isUndelivered, tookEffect, type Update } from './updates/update.js';

/** What the tenant said of a device. */
export interface Device {
  id: number;
  groupName: string | null;
  factory: Factory;
}

export interface LearnedCrystal {
  fleet: FleetCrystal;
  /** How many devices it was learned from. */
  devices: number;
  /** The profile's data time then. */
  atMs: number;
  /** How often its practice has changed since the data last did. */
  rounds?: number;
  /** The groups whose clocks wander together; null stands for the devices with no group. */
  mainsGroups?: (string | null)[];
}

export interface LearnedSensor {
  fleet: FleetSensor;
  /** What was known when the profile's devices were last all planned for, so that slow creep adds up. */
  plannedWith?: FleetSensor;
}

export interface Profile {
  id: number;
  settings: ProfileSettings;
  crystal: LearnedCrystal | null;
  sensor: LearnedSensor | null;
  /** Refits that brought evidence which `crystal` was not learned from. */
  refitsSinceLearning: number;
  /** How far its devices have got, by `front`. It stands in for a silent device's own time. */
  newestAtMs: number | null;
  /** The lowest value that `newestAtMs` has had. Waits that began before any data count from here. */
  firstAtMs: number | null;
  /** Null when it has to be read from the devices' states again. */
  front: Front | null;
  /** How often evidence has been taken back from it, and how often it had been when it last learned. */
  corrections: number;
  learnedCorrections: number;
}

export const ROLLOUT_STATES = ['running', 'paused', 'stopped', 'rolled-back', 'superseded'] as const;
export type RolloutState = (typeof ROLLOUT_STATES)[number];

/** The spread of updates through a profile's devices, under one version of its hardware settings. */
export interface Rollout {
  id: string;
  state: RolloutState;
  /** Why it is not running. */
  reason: string | null;
  /** 1 is the canaries. */
  wave: number;
  /** The canaries took their updates. An update that leaves the clock alone gets no verdict, and now needs no wave. */
  deliveryProven: boolean;
  /** Failures that an admin has seen and resumed past. */
  forgivenFailures: number;
  /** The profile's data time when it was last resumed. */
  resumedAtMs: number | null;
}

export interface DeviceRecord {
  device: Device;
  state: DeviceState;
  profile: Profile;
  rollout: Rollout;
  /** The recent updates that were pulled, and the open one; oldest first. */
  updates: Update[];
  /** Older updates that the device may have to go back to; oldest first. */
  fallbacks: Update[];
  /** Open or acknowledged. */
  alerts: Finding[];
}

/** One line of the audit log. */
export interface AuditNote {
  action: string;
  message: string;
}

export function openUpdate<Own extends Update>({ updates }: { updates: Own[] }): Own | undefined {
  return updates.findLast(isOpen);
}

export function updateInForce<Own extends Update>({ updates }: { updates: Own[] }): Own | undefined {
  return updates.findLast(tookEffect);
}

export function lastPulledUpdate({ updates }: DeviceRecord): Update | undefined {
  return updates.findLast((update) => update.pulledAtMs !== null);
}

/** The device's data time: that of its newest sample or ack, and -Infinity before the first. */
export function deviceNowMs({ state, updates }: DeviceRecord): number {
  const ackedMs = updates.map(
    (update) => (tookEffect(update) ? update.latestAtMs : update.failedAtMs) ?? -Infinity,
  );
  return Math.max(state.newestAtMs ?? -Infinity, ...ackedMs);
}

/** The state that the device has, or will have once it takes what is on offer. */
export function currentConfig(record: DeviceRecord): DeviceConfig | undefined {
  return (openUpdate(record) ?? updateInForce(record))?.config;
}

/** The updates that took effect or may have, oldest first, each with the times between which it did. */
export function effectsOf({ updates }: Pick<DeviceRecord, 'updates'>) {
  return updates
    .filter((update) => update.earliestAtMs !== null)
    .map((update) => ({
      update,
      version: update.version,
      applied: tookEffect(update),
      earliestMs: update.earliestAtMs!,
      latestMs: update.latestAtMs!,
    }));
}

/** The updates that have failed to arrive since the last applied one, or since an admin's release; newest first. */
export function failuresInARow({ updates, state }: DeviceRecord): Update[] {
  const arrived = updates.findLast((update) => update.state === 'applied')?.version ?? 0;
  const sinceVersion = Math.max(arrived, state.forgivenVersion);
  return updates.filter((update) => update.version > sinceVersion && isUndelivered(update)).reverse();
}
