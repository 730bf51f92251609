import type { FleetTransaction } from '#fleet';

/** Takes a device whose refit throws out of the queue, with an alert. Its next data makes the workers try again. */
export async function setAside(tx: FleetTransaction, deviceId: number, error: unknown): Promise<void> {
  const [state] = await tx.devices.states([deviceId], true);
  const [pending] = await tx.pending.take([deviceId]);
  if (!state || !pending) return;
  state.redoFromMs = Math.min(state.redoFromMs ?? Infinity, pending.changedFromMs);
  if (pending.heard) state.heardAtMs = Date.now();
  await tx.devices.saveStates([state]);

  if ((await tx.alerts.activeOf([deviceId])).some((alert) => alert.type === 'refit-failed')) return;
  const cause = error instanceof Error ? error.message : String(error);
  const message = `The refit failed, and is tried again with the next data: ${cause}`;
  await tx.alerts.open([{ deviceId, type: 'refit-failed', message }]);
}
