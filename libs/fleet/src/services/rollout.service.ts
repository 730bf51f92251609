import { commandRollout, type RolloutCommand } from '#control';
import { Injectable } from '@nestjs/common';
import type { PageRequest } from '../common/paging.js';
import type { ProfileEntity } from '../entities/profile.entity.js';
import { replanProfile } from '../records/profile-marks.js';
import { beginRollout } from '../records/rollout.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { Service, type Caller } from './service.js';

export type RolloutStatus = Awaited<ReturnType<typeof rolloutStatus>>;

export async function rolloutStatus(tx: FleetTransaction, profile: ProfileEntity) {
  await tx.allowLongStatements();
  const rollout = await tx.rollouts.of(profile);
  return {
    profile,
    rollout,
    devices: await tx.profiles.countDevices(profile.id),
    awaitingApproval: await tx.updates.countOfRollout(rollout.id, 'awaiting-approval'),
    totals: await tx.rolloutCounts.totals(rollout),
    waves: (await tx.rolloutCounts.progress(rollout, profile)).waves,
  };
}

/** A rollout goes by its profile's name. Each change gives the rollout as it then stands. */
@Injectable()
export class RolloutService extends Service {
  list(caller: Caller, page: PageRequest) {
    return this.transact(caller, async (tx) => {
      const { items: profiles, next } = await tx.profiles.list(page);
      const items: RolloutStatus[] = [];
      for (const profile of profiles) items.push(await rolloutStatus(tx, profile));
      return { items, next };
    });
  }

  get(caller: Caller, name: string) {
    return this.transact(caller, async (tx) => rolloutStatus(tx, await tx.profiles.get(name)));
  }

  progress(caller: Caller, name: string) {
    return this.transact(caller, async (tx) =>
      tx.rolloutProgress.of(await tx.rollouts.of(await tx.profiles.get(name))),
    );
  }

  command(caller: Caller, name: string, command: RolloutCommand) {
    return this.transact(caller, async (tx) => {
      const { profiles, rollouts, alerts } = tx;
      const profile = await profiles.lock((await profiles.get(name)).id);
      const before = await rollouts.of(profile);
      const failures = await tx.rolloutCounts.failures(before);
      const { rollout, note, clearAlerts, replanAll } = commandRollout(
        { profile, rollout: before, failures },
        command,
      );
      await (rollout === 'new' ? beginRollout(tx, profile.id) : rollouts.save({ ...before, ...rollout }));
      if (clearAlerts) await alerts.clear(await alerts.activeOfProfile(profile.id));
      if (replanAll) await replanProfile(tx, profile.id);
      await tx.audit.record(caller.actor, { ...note, profile: name });
      return rolloutStatus(tx, profile);
    });
  }

  /** Approves every update of the rollout that awaits it. */
  approve(caller: Caller, name: string) {
    return this.transact(caller, async (tx) => {
      await tx.allowLongStatements();
      // Without the profile's lock: workers take that lock after they have locked these updates.
      const profile = await tx.profiles.get(name);
      const count = await tx.updates.approve({
        rolloutId: (await tx.rollouts.of(profile)).id,
      });
      await tx.audit.record(caller.actor, {
        action: 'rollout.approved',
        profile: name,
        message: `Approved ${count} updates`,
      });
      return rolloutStatus(tx, profile);
    });
  }
}
