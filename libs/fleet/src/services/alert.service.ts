import { DAY_MS, indexBy, InputError } from '#calibration';
import { afterClearing, ConflictError } from '#control';
import { formatTime } from '#devices';
import { Injectable } from '@nestjs/common';
import type { Actor } from '../common/actor.js';
import type { PageRequest } from '../common/paging.js';
import type { DeviceStateEntity } from '../entities/device-state.entity.js';
import type { AlertFilter } from '../repositories/alert-list.js';
import type { NamedAlert } from '../repositories/alert.view.js';
import type { NewAuditEntry } from '../repositories/audit-log.js';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { forEachId, textsIn } from './each-id.js';
import { Service, type Caller } from './service.js';

/** What a person can do with an alert. Each can come with a note. */
export type Handling = { note?: string | null } & (
  | { action: 'acknowledge' | 'clear' | 'note' }
  /** Null ends the snooze. */
  | { action: 'snooze'; untilMs: number | null }
);

const NOTES_KEPT = 20;
const LONGEST_SNOOZE_DAYS = 366;

/** Changes the alert, and says for the audit log what was done. Clearing is left to the caller. */
function change(alert: NamedAlert, handling: Handling): { action: string; message: string } {
  const { type } = alert;
  if (handling.action === 'note') return { action: 'alert.noted', message: `Noted on ${type}` };
  if (handling.action === 'clear') return { action: 'alert.cleared', message: `Cleared ${type}` };
  if (alert.status === 'cleared') throw new ConflictError('The alert has been cleared');
  if (handling.action !== 'snooze') {
    Object.assign(alert, { status: 'acknowledged', snoozedUntilMs: null });
    return { action: 'alert.acknowledged', message: `Acknowledged ${type}` };
  }
  const { untilMs } = handling;
  Object.assign(alert, { status: untilMs === null ? 'open' : 'acknowledged', snoozedUntilMs: untilMs });
  return untilMs === null
    ? { action: 'alert.reopened', message: `Opened ${type} again` }
    : { action: 'alert.snoozed', message: `Snoozed ${type} until ${formatTime(untilMs)}` };
}

/** Locks the alerts. For clearing, their devices are locked first, since that can change a device's state. */
async function begin(tx: FleetTransaction, actor: Actor, ids: readonly string[], handling: Handling) {
  const isClearing = handling.action === 'clear';
  const deviceIds = isClearing
    ? (await tx.alertList.byIds(ids)).flatMap(({ deviceId }) => deviceId ?? [])
    : [];
  const states = indexBy(await tx.devices.states([...new Set(deviceIds)], true), ({ deviceId }) => deviceId);
  const alerts = indexBy(await tx.alertList.byIds(ids, true), ({ id }) => id);
  const text = handling.note?.trim();
  const [handled, entries, changedStates]: [NamedAlert[], NewAuditEntry[], DeviceStateEntity[]] = [
    [],
    [],
    [],
  ];
  return {
    handled,
    find: (id: string) => alerts.get(id.toLowerCase()),
    handle: (alert: NamedAlert): void => {
      if (isClearing && alert.status === 'cleared') return;
      const state = alert.deviceId === null ? undefined : states.get(alert.deviceId);
      const changed = state && afterClearing(alert.type, state);
      if (changed) changedStates.push({ ...state, ...changed });
      const { action, message } = change(alert, handling);
      if (text) alert.notes = [...(alert.notes ?? []), { atMs: Date.now(), actor, text }].slice(-NOTES_KEPT);
      handled.push(alert);
      const { device, profile } = alert;
      entries.push({ action, message: text ? `${message}: ${text}` : message, device, profile });
    },
    async store(): Promise<void> {
      await tx.devices.saveStates(changedStates);
      await tx.pending.markDevices(changedStates.map(({ deviceId }) => deviceId));
      await tx.alerts.saveHandling(handled);
      if (isClearing) await tx.alerts.clear(handled);
      await tx.audit.record(actor, ...entries);
    },
  };
}

function check(handling: Handling): void {
  if (handling.action === 'note' && !handling.note?.trim()) throw new InputError('note', 'is required');
  if (handling.action !== 'snooze' || handling.untilMs === null) return;
  if (handling.untilMs <= Date.now()) throw new InputError('until', 'has already passed');
  if (handling.untilMs > Date.now() + LONGEST_SNOOZE_DAYS * DAY_MS)
    throw new InputError('until', `must be within ${LONGEST_SNOOZE_DAYS} days`);
}

export async function alertFilterOf(tx: FleetTransaction, filter: AlertFilter) {
  return { ...filter, deviceId: await tx.devices.idOf(filter.device) };
}

@Injectable()
export class AlertService extends Service {
  list(caller: Caller, query: PageRequest & AlertFilter) {
    return this.transact(caller, async (tx) => tx.alertList.page(await alertFilterOf(tx, query), query));
  }

  causes(caller: Caller, query: PageRequest & AlertFilter) {
    return this.transact(caller, async (tx) => tx.alertList.causes(await alertFilterOf(tx, query), query));
  }

  countActive(caller: Caller) {
    return this.transact(caller, (tx) => tx.alertList.countActive());
  }

  get(caller: Caller, id: string) {
    return this.transact(caller, (tx) => tx.alertList.get(id));
  }

  /** A cleared alert whose cause persists opens again at the device's next refit. */
  handleOne(caller: Caller, id: string, handling: Handling) {
    return this.transact(caller, async (tx) => {
      const work = await begin(tx, caller.actor, [id], handling);
      work.handle(await tx.alertList.get(id));
      await work.store();
      return tx.alertList.get(id);
    });
  }

  handleMany(caller: Caller, ids: readonly unknown[], handling: Handling) {
    check(handling);
    return this.transact(caller, async (tx) => {
      const work = await begin(tx, caller.actor, textsIn(ids), handling);
      const rejected = forEachId('alert', ids, work.find, work.handle);
      await work.store();
      return { accepted: work.handled.length, rejected };
    });
  }
}
