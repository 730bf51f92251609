import type { DeviceRecord } from '../record.js';
import type { DeviceState, Step } from '../state.js';
import { CONTROLLER } from '../tuning.js';

export type Peer = Pick<DeviceState, 'deviceId' | 'newestAtMs' | 'lastStep'>;

const { together, alike, standingShare, showsAfterMs, awaitedPeers, patienceMs } = CONTROLLER.reference;

/** Devices with the same key share a time reference: those of a group, or else a profile's ungrouped ones. */
export const referenceOf = ({ device, profile }: DeviceRecord) => device.groupName ?? profile.id;

/** `shared`: the group stepped together. `unclear`: too few of the group have reported since. */
export type ReferenceDoubt = { kind: 'shared'; steppedIds: number[] } | { kind: 'unclear' };

/** The device's last step, for as long as its offset still shows it and no admin has accepted it. */
export function standingStep({ lastStep: step, summary }: DeviceState): Step | undefined {
  return step && !step.accepted && (summary?.offsetMs ?? 0) / step.stepMs > standingShare ? step : undefined;
}

function isSameEvent(step: Step, other: Step | null): boolean {
  if (!other || other.fromMs > step.toMs || other.toMs < step.fromMs) return false;
  return (
    other.stepMs / step.stepMs > 1 / alike.ratio &&
    other.stepMs / step.stepMs < alike.ratio &&
    Math.abs(other.stepMs - step.stepMs) < Math.max(alike.ms, alike.share * Math.abs(step.stepMs))
  );
}

/** Whether a step may be the reference's and not the clock's. `peers` include the device itself. */
export function referenceDoubt(
  { device, state }: DeviceRecord,
  step: Step,
  peers: readonly Peer[],
): ReferenceDoubt | undefined {
  const nowMs = state.newestAtMs!;
  const stepped = peers.filter((peer) => isSameEvent(step, peer.lastStep));
  const tellingMs = Math.min(nowMs, step.toMs + showsAfterMs);
  const informed = peers.filter(
    (peer) => stepped.includes(peer) || (peer.newestAtMs ?? -Infinity) >= tellingMs,
  ).length;

  if (stepped.length >= together.least && stepped.length >= informed / together.oneIn)
    return { kind: 'shared', steppedIds: stepped.map((peer) => peer.deviceId) };
  const reporting = peers.filter((peer) => (peer.newestAtMs ?? -Infinity) > step.fromMs - patienceMs).length;
  const awaited =
    device.groupName !== null && reporting >= together.least && informed < Math.min(reporting, awaitedPeers);
  return awaited && nowMs < step.toMs + patienceMs ? { kind: 'unclear' } : undefined;
}
