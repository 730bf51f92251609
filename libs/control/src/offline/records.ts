// Records as the database makes them, for whoever runs the controller without one.
import type { ProfileSettings } from '#devices';
import type { PanelMember } from '../profile/learn.js';
import type { Profile } from '../record.js';
import { UNFITTED, UNSERVED, type DeviceState } from '../state.js';

export function newProfile(id: number, settings: ProfileSettings): Profile {
  return {
    id,
    settings,
    crystal: null,
    sensor: null,
    refitsSinceLearning: 0,
    newestAtMs: null,
    firstAtMs: null,
    front: [],
    corrections: 0,
    learnedCorrections: 0,
  };
}

/** The state of a device that has just been registered. Devices rank for their profile's panel in order of id. */
export function newState(deviceId: number): DeviceState {
  return {
    deviceId,
    panelRank: deviceId,
    prunedBeforeMs: null,
    replaced: null,
    lastVersion: 0,
    forgivenVersion: 0,
    hold: null,
    ...UNFITTED,
    ...UNSERVED,
  };
}

/** The members that have this kind of evidence. */
export function panelOf<Kind extends 'crystalEvidence' | 'sensorEvidence'>(
  members: readonly { state: DeviceState }[],
  kind: Kind,
): PanelMember<NonNullable<DeviceState[Kind]>>[] {
  return members.flatMap(({ state }) => {
    const evidence = state[kind];
    return evidence ? [{ key: state.deviceId, panelRank: state.panelRank, evidence }] : [];
  });
}
