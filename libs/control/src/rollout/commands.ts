// What an admin can do to a rollout. Gateways see none of its plans while it is not running.
import type { ProfileSettings } from '#devices';
import { isDeepStrictEqual } from 'node:util';
import { ConflictError } from '../conflict-error.js';
import type { AuditNote, Rollout } from '../record.js';
import type { RolloutRecord } from './control.js';
import { isStaging, waveReach } from './waves.js';

export type RolloutCommand = 'pause' | 'resume' | 'rollBack' | 'widen';

interface CommandOutcome {
  /** `new`: a new rollout begins. */
  rollout: Rollout | 'new';
  note: AuditNote;
  clearAlerts?: boolean;
  replanAll?: boolean;
}

/** A rollout that starts from its canaries. */
export function newRollout(id: string): Rollout {
  return {
    id,
    state: 'running',
    reason: null,
    wave: 1,
    deliveryProven: false,
    forgivenFailures: 0,
    resumedAtMs: null,
  };
}

/** New hardware needs a new rollout and a refit from the start. The policy, the shifts' limits and the frames are no hardware. */
export function isNewHardware(before: ProfileSettings, after: ProfileSettings): boolean {
  const hardwareOf = (settings: ProfileSettings) => ({
    ...settings,
    policy: undefined,
    frames: undefined,
    rtc: { ...settings.rtc, maxShiftMs: undefined, shiftStepMs: undefined, billingIntervalS: undefined },
  });
  return !isDeepStrictEqual(hardwareOf(before), hardwareOf(after));
}

export function commandRollout(
  { profile, rollout, failures }: Pick<RolloutRecord, 'profile' | 'rollout' | 'failures'>,
  command: RolloutCommand,
): CommandOutcome {
  const { state } = rollout;
  if (command === 'pause') {
    if (state !== 'running' && state !== 'paused') throw new ConflictError(`The rollout is ${state}`);
    const note = { action: 'rollout.paused', message: 'Paused' };
    return {
      rollout: { ...rollout, state: 'paused', reason: 'Paused by hand. The audit log says by whom.' },
      note,
    };
  }
  if (command === 'widen') {
    const { policy } = profile.settings;
    if (state !== 'running') throw new ConflictError(`The rollout is ${state}`);
    if (!isStaging(rollout, policy)) throw new ConflictError('The rollout is already open to every device');
    const widened = { ...rollout, wave: rollout.wave + 1 };
    const note = { action: 'rollout.widened', message: `Widened by an admin; ${waveReach(widened, policy)}` };
    return { rollout: widened, note, replanAll: true };
  }
  if (command === 'rollBack') {
    // Each device that is not held then goes back to its state from before the rollout.
    const note = { action: 'rollout.rolled-back', message: 'Rolled back' };
    return {
      rollout: { ...rollout, state: 'rolled-back', reason: 'Rolled back by an admin.' },
      note,
      replanAll: true,
    };
  }
  const resumed = {
    note: { action: 'rollout.resumed', message: `Resumed; it was ${state}` },
    replanAll: true,
  };
  if (state === 'running') return { ...resumed, rollout };
  if (state === 'rolled-back') return { ...resumed, rollout: 'new' };
  const forgivenFailures = state === 'stopped' ? failures : rollout.forgivenFailures;
  const running = {
    state: 'running',
    reason: null,
    resumedAtMs: profile.newestAtMs,
    forgivenFailures,
  } as const;
  return { ...resumed, rollout: { ...rollout, ...running }, clearAlerts: true };
}
