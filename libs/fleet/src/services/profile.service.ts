import { wholeAbove } from '#calibration';
import { isNewHardware, wavePct } from '#control';
import { checkPathName, type ProfileSettings } from '#devices';
import { Injectable } from '@nestjs/common';
import { isDeepStrictEqual } from 'node:util';
import type { PageRequest } from '../common/paging.js';
import type { ProfileEntity } from '../entities/profile.entity.js';
import { replanProfile } from '../records/profile-marks.js';
import { beginRollout } from '../records/rollout.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { Service, type Caller } from './service.js';

/** New hardware settings refit every device and start a new rollout. */
async function change(
  tx: FleetTransaction,
  profile: ProfileEntity,
  settings: ProfileSettings,
): Promise<void> {
  const newHardware = isNewHardware(profile.settings, settings);
  const { requireApproval } = settings.policy;
  await tx.profiles.save({
    ...profile,
    settings,
    ...(newHardware && { crystal: null, sensor: null }),
  });
  if (newHardware) await beginRollout(tx, profile.id);
  else if (requireApproval !== profile.settings.policy.requireApproval) {
    await tx.allowLongStatements();
    const { id: rolloutId } = await tx.rollouts.of(profile);
    await (requireApproval ? tx.updates.requireApproval(rolloutId) : tx.updates.approve({ rolloutId }));
  }
  await replanProfile(tx, profile.id, newHardware);
}

@Injectable()
export class ProfileService extends Service {
  /** Creates or replaces a profile. */
  put(caller: Caller, name: string, settings: ProfileSettings) {
    checkPathName('name', name);
    return this.transact(caller, async (tx) => {
      const [found] = await tx.profiles.byNames([name]);
      const before = found && (await tx.profiles.lock(found.id));
      if (isDeepStrictEqual(before?.settings, settings)) return;
      await (before
        ? change(tx, before, settings)
        : beginRollout(tx, (await tx.profiles.insert(name, settings)).id));
      const action = before ? 'profile.changed' : 'profile.created';
      await tx.audit.record(caller.actor, { action, profile: name, message: JSON.stringify(settings) });
    });
  }

  /** What `put` would do to a profile that exists. It changes nothing. */
  preview(caller: Caller, name: string, settings: ProfileSettings) {
    return this.transact(caller, async (tx) => {
      const profile = await tx.profiles.get(name);
      const { id: rolloutId, state } = await tx.rollouts.of(profile);
      const devices = await tx.profiles.countDevices(profile.id);
      const due = await tx.updates.countOfRollout(rolloutId, 'due');
      const awaiting = await tx.updates.countOfRollout(rolloutId, 'awaiting-approval');
      const newHardware = isNewHardware(profile.settings, settings);
      const { policy } = settings;
      return {
        devices,
        newHardware,
        withdrawn: newHardware ? due + awaiting : 0,
        approved: newHardware || policy.requireApproval ? 0 : awaiting,
        firstWave: newHardware ? wholeAbove((devices * wavePct(1, policy)) / 100) : 0,
        resumes: newHardware && state !== 'running',
      };
    });
  }

  list(caller: Caller, page: PageRequest) {
    return this.transact(caller, (tx) => tx.profiles.list(page));
  }

  get(caller: Caller, name: string) {
    return this.transact(caller, (tx) => tx.profiles.get(name));
  }

  getWithSize(caller: Caller, name: string) {
    return this.transact(caller, async (tx) => {
      const profile = await tx.profiles.get(name);
      return { ...profile, devices: await tx.profiles.countDevices(profile.id) };
    });
  }

  delete(caller: Caller, name: string) {
    return this.transact(caller, async (tx) => {
      await tx.profiles.delete(name);
      await tx.audit.record(caller.actor, { action: 'profile.deleted', profile: name, message: 'Deleted' });
    });
  }
}
