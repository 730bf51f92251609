import { DAY_MS } from '../units.js';
import { OFFSET_ROW, rateRow, type Transition } from './filter.js';
import type { Vector } from './matrix.js';
import { PER_PPM, terms, type CrystalSetup, type FirstWrite } from './model.js';
import { settingIn, type Setting } from './settings.js';
import { BLIND, DOUBT_ENDS, EXACT_STEP, RESET, SHIFT_IN_DOUBT, TRIM_UNKNOWN, type Epoch } from './span.js';
import { transitionOver } from './transition.js';

/** Where a run of epochs starts. */
export interface Origin {
  /** The first sample's time, from which ageing counts. */
  bornMs: number;
  atMs: number;
  /** Whether an offset was read since the last reset. */
  anchored: boolean;
  blind: boolean;
  /** For how many filter steps an update has been in doubt. */
  pendingSteps: number;
  /** The offset that was read at `atMs`, which may trigger a setting; NaN if there was none. */
  readMs: number;
}

export type ReadingKind = 'offset' | 'frequency';

export interface Reading {
  kind: ReadingKind;
  row: Vector;
  value: number;
  /** Added to the device's measurement noise. */
  variance: number;
  /** The first offset, or the first after a reset: there is nothing to compare it with. */
  first: boolean;
  /** The device's age, and the time since the offset before. */
  ageDays: number;
  sinceDays: number;
  shiftInDoubt: boolean;
  /** The steps since the offset before that were announced, and those that dense readings measured. */
  announcedMs: number;
  measuredMs: number;
  /** An announced step was exact, as a network server's is. */
  hasExactStep: boolean;
}

/** One cycle of the filter: a transition, then at most one measurement. An epoch with both readings makes two. */
export interface FilterStep extends Transition {
  atMs: number;
  /** See `Span`. */
  pendingMs: number;
  doubtEnds: boolean;
  trimUnknown: boolean;
  /** As in `Origin`, before this step. */
  pendingSteps: number;
  /** Whether the device lost or regained its temperatures as the step began. */
  sensor: 'lost' | 'regained' | undefined;
  /** Where somebody else is due to have set the clock, the transition assumes that they did. */
  setting: Setting | undefined;
  /** Set in the step of our first write. `beforeMsPerPpm` is the part of the transition that came before it. */
  firstWrite: (FirstWrite & { beforeMsPerPpm: number }) | undefined;
  reading: Reading | undefined;
}

const NOTHING_SINCE = { shiftInDoubt: false, announcedMs: 0, measuredMs: 0, hasExactStep: false };
const NO_EVENTS = { msPerPpm: 0, pendingMs: 0, sensor: undefined, setting: undefined, firstWrite: undefined };

function frequencyReading({ errorPpm, errorTempC }: Epoch, ageDays: number): Reading {
  const row = rateRow(terms(errorTempC, ageDays));
  return {
    kind: 'frequency',
    row,
    value: errorPpm,
    variance: 0,
    first: false,
    ageDays,
    sinceDays: 0,
    ...NOTHING_SINCE,
  };
}

/** The filter steps of the epochs, and the origin of the epochs that will follow. `sync` tries another rule than the setup's. */
export function filterStepsOf(
  origin: Origin,
  epochs: readonly Epoch[],
  setup: CrystalSetup,
  resolutionMs: number,
  sync = setup.sync,
): { steps: FilterStep[]; end: Origin } {
  const steps: FilterStep[] = [];
  const { bornMs } = origin;
  const writeMs = Math.max(bornMs, setup.firstWrite.atMs);
  const roundedOffMs = sync.truncates && resolutionMs > 1 ? resolutionMs / 2 : 0;
  let { atMs, anchored, blind, pendingSteps } = origin;
  let last = { atMs, offsetMs: origin.readMs };
  const since = { ...NOTHING_SINCE };

  for (const epoch of epochs) {
    const { span } = epoch;
    const ageDays = (epoch.atMs - bornMs) / DAY_MS;
    const nowBlind = (span.flags & BLIND) !== 0 && span.lowC > span.highC;
    const trimUnknown =
      setup.mains ||
      (setup.firstWrite.found === 'anything' && atMs < writeMs) ||
      (span.flags & TRIM_UNKNOWN) !== 0;
    const interval = { bornMs, fromMs: atMs, toMs: epoch.atMs, blind: nowBlind, trimUnknown, resolutionMs };
    const set = settingIn(span, interval, sync.rule, last);
    const transition = set ? set.transition : transitionOver(span, interval);
    const setting = set?.setting;
    const writes = atMs <= writeMs && writeMs < epoch.atMs;
    const step: FilterStep = {
      msPerPpm: transition.msPerPpm,
      row: transition.row,
      knownMs: transition.knownMs,
      varianceMs2: transition.varianceMs2,
      walkPpm2: transition.walkPpm2,
      blindDays: transition.blindDays,
      flicker: transition.flicker,
      atMs: epoch.atMs,
      pendingMs:
        span.pendingMs === 0 ? 0 : (span.pendingMs * transition.msPerPpm) / ((epoch.atMs - atMs) * PER_PPM),
      doubtEnds: (span.flags & DOUBT_ENDS) !== 0,
      trimUnknown,
      pendingSteps,
      sensor: nowBlind === blind ? undefined : nowBlind ? 'lost' : 'regained',
      setting,
      firstWrite: writes
        ? {
            ...setup.firstWrite,
            // With no reading from before the write, what it replaced never entered the fit.
            found: anchored ? setup.firstWrite.found : 'known',
            beforeMsPerPpm: Math.max(0, transition.msPerPpm - (epoch.atMs - writeMs) * PER_PPM),
          }
        : undefined,
      reading: undefined,
    };
    steps.push(step);
    pendingSteps = step.doubtEnds ? 0 : pendingSteps + Number(span.pendingMs !== 0);
    // A head-end may report its own setting as a reset.
    if (span.flags & RESET && !setting?.restarts) anchored = false;
    since.shiftInDoubt ||= (span.flags & SHIFT_IN_DOUBT) !== 0;
    since.hasExactStep ||= (span.flags & EXACT_STEP) !== 0;
    since.announcedMs += span.announcedMs;
    since.measuredMs += span.measuredMs;

    if (!Number.isNaN(epoch.offsetMs)) {
      step.reading = {
        kind: 'offset',
        row: OFFSET_ROW,
        value: epoch.offsetMs + roundedOffMs,
        variance: epoch.offsetVarianceMs2,
        first: !anchored,
        ageDays,
        sinceDays: (epoch.atMs - last.atMs) / DAY_MS,
        shiftInDoubt: since.shiftInDoubt,
        announcedMs: since.announcedMs,
        measuredMs: since.measuredMs,
        hasExactStep: since.hasExactStep,
      };
      anchored = true;
      last = epoch;
      since.shiftInDoubt = since.hasExactStep = false;
      since.announcedMs = since.measuredMs = 0;
    }
    if (!Number.isNaN(epoch.errorPpm))
      steps.push({ ...step, ...NO_EVENTS, reading: frequencyReading(epoch, ageDays) });
    atMs = epoch.atMs;
    blind = nowBlind;
  }
  const readMs = last.atMs === atMs ? last.offsetMs : NaN;
  return { steps, end: { bornMs, atMs, anchored, blind, pendingSteps, readMs } };
}

export function countReadings(steps: readonly FilterStep[], kind: ReadingKind): number {
  return steps.filter((step) => step.reading?.kind === kind).length;
}
