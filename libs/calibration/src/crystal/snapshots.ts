// The form of a device's history, and where it resumes when samples arrive late.
import { ESTIMATOR } from '../tuning.js';
import type { Climate } from './climate.js';
import type { Origin } from './filter-steps.js';
import type { Noise } from './hypothesis.js';
import type { Gaussian } from './model.js';
import type { OffsetRecord } from './offset-record.js';
import type { Epoch } from './span.js';

const { snapshots: SNAPSHOTS } = ESTIMATOR.crystal;

/** All that is kept of the epochs that have left the window. */
export interface Marginalised {
  origin: Origin;
  /** Samples up to this time influenced what was marginalised. */
  judgedMs: number;
  /** Filtered from the diffuse prior, so it holds the device's data alone. Absent until a block is marginalised. */
  state: Gaussian | undefined;
  noise: Noise;
  frequencyReadings: number;
  offsets: OffsetRecord;
  climate: Climate;
  ownMs: number;
  /** Whether an update that is still in doubt is in force. */
  pendingApplied: boolean;
}

/** A device's samples in bounded space: a marginalised past, and a window of epochs that every refit judges anew. */
export interface CrystalHistory extends Snapshot {
  /** Oldest first, for samples that are too late for the window. */
  earlier: Snapshot[];
  /** The marginalised past's noise or, until there is a past, the noise fitted to the first `noiseEpochs` epochs. */
  noise: Noise;
  noiseEpochs: number;
}

/** A marginalised past and the epochs after it. The history can be rebuilt from any of those epochs. */
export interface Snapshot {
  past: Marginalised;
  epochs: Epoch[];
}

/** The snapshots to keep, now that another block has been marginalised before `epoch`. */
export function keepSnapshot(earlier: Snapshot[], past: Marginalised, epoch: Epoch): Snapshot[] {
  const lastMs = earlier.at(-1)?.past.judgedMs ?? past.origin.bornMs;
  if (past.judgedMs - lastMs < SNAPSHOTS.everyMs) return earlier;
  return [...earlier, { past, epochs: [epoch] }].slice(-SNAPSHOTS.kept);
}

/** From when samples must be read again, after those from `changedFromMs` on have changed. */
export function resumeTimeMs(history: CrystalHistory, changedFromMs: number, prunedBeforeMs: number): number {
  if (changedFromMs === Infinity) return Infinity;
  const snapshots = [...history.earlier, history];
  // Going on from the last epoch undoes no marginalisation, even while a long replay has not yet caught up.
  const goesOn = changedFromMs >= (history.epochs.at(-1)?.atMs ?? Infinity);
  const intact = goesOn ? snapshots : snapshots.filter(({ past }) => past.judgedMs < changedFromMs);
  let wantedMs = -Infinity;
  for (const { epochs } of intact)
    wantedMs = epochs.findLast((epoch) => epoch.settledMs < changedFromMs)?.atMs ?? wantedMs;
  if (wantedMs >= prunedBeforeMs) return wantedMs;
  if (prunedBeforeMs <= history.past.origin.bornMs) return prunedBeforeMs;
  // Epochs made from deleted samples cannot be rebuilt, so they stay.
  const unpruned = snapshots.flatMap(({ epochs }) => epochs).find((epoch) => epoch.atMs >= prunedBeforeMs);
  return unpruned?.atMs ?? prunedBeforeMs;
}

/** The history as it stood at a time that `resumeTimeMs` gave; nothing if that is its start. */
export function rewind(history: CrystalHistory, resumeMs: number): CrystalHistory | undefined {
  if (resumeMs <= history.past.origin.bornMs) return undefined;
  const snapshots = [...history.earlier, history];
  const snapshot = snapshots.findLast(({ epochs: [first] }) => first && first.atMs <= resumeMs);
  if (!snapshot) return undefined;
  const { past, epochs } = snapshot;
  const kept = epochs.filter((epoch) => epoch.atMs <= resumeMs);
  return {
    earlier: history.earlier.filter((other) => other.past.judgedMs <= past.judgedMs),
    past,
    epochs: kept,
    noise: history.noise,
    noiseEpochs: kept.length >= history.noiseEpochs ? history.noiseEpochs : 0,
  };
}
