// Keeps a device's `Management` in step with its samples and with what its profile has learned.
import { chooseSync, ESTIMATOR, syncKey, syncLogRatio } from '#calibration';
import {
  compensates,
  declaredSync,
  leavesTrim,
  practiceOf,
  readEvidence,
  registersPpm,
  syncChoiceOf,
  syncOf,
  type Management,
  type TimedReadings,
} from '#devices';
import { isDeepStrictEqual } from 'node:util';
import { effectsOf } from '../record.js';
import { REFIT_ALL, type Draft } from './draft.js';

const { margin: MARGIN } = ESTIMATOR.crystal.syncChoice;

/** A device follows its fleet's rule, unless its own readings speak very clearly for another. */
function syncFor({ device, state, profile }: Draft): Pick<Management, 'sync' | 'ownSync'> {
  const { rtc } = profile.settings;
  const declared = syncOf({ rtc });
  const usual = syncOf({
    rtc,
    management: syncChoiceOf(practiceOf(profile.crystal?.fleet), device.groupName ?? undefined),
  });
  const { sync: scores, terms } = readEvidence(state.crystalEvidence);
  const { sync: had = declared, ownSync } = state.management ?? {};
  const [incumbent, margin] = ownSync ? [had, MARGIN.fleet] : [usual, MARGIN.device];
  // Unseen weather can make any offset repeat, so a device with no temperatures never goes its own way.
  const isDisputed = scores && terms && syncLogRatio([scores], syncKey(incumbent)) < -margin;
  const sync = isDisputed ? chooseSync([scores], declaredSync(rtc), incumbent, margin).sync : incumbent;
  return {
    ...(syncKey(sync) !== syncKey(declared) && { sync }),
    ...(syncKey(sync) !== syncKey(usual) && { ownSync: true }),
  };
}

/** A history that was fitted under other assumptions is fitted again, from the oldest sample that is still stored. */
function adopt(draft: Draft, management: Management): void {
  const { state } = draft;
  // A head-end that has stopped did set the clock in the past, so the end of a rule leaves the history as it is.
  const assumed = (of: Management | null) => ({
    ...of,
    ownSync: undefined,
    sync: management.sync && of?.sync,
  });
  const isEmpty = Object.keys(management).length === 0;
  if (isEmpty && state.management === null) return;
  if (
    state.clockMemory &&
    state.newestAtMs !== null &&
    !isDeepStrictEqual(assumed(management), assumed(state.management))
  )
    draft.againFromMs = Math.min(draft.againFromMs ?? Infinity, REFIT_ALL);
  state.management = isEmpty ? null : management;
}

export function followPractice(draft: Draft): void {
  const { device, state, profile } = draft;
  const practice = practiceOf(profile.crystal?.fleet);
  const { gain, trimsFound } = practice;
  const mains = profile.crystal?.mainsGroups?.includes(device.groupName);
  const found = state.management?.found;
  const isWritten = effectsOf(draft).some(({ applied, update }) => applied && !leavesTrim(update.config.rtc));
  const { rtc } = profile.settings;
  const overwritten = isWritten && !rtc.builtIn && compensates({ rtc, management: { found } }, practice);
  adopt(draft, {
    ...(mains ? { mains } : syncFor(draft)),
    ...(gain && { gain }),
    ...(trimsFound && { trimsFound }),
    ...(overwritten && { overwritten }),
    ...(found && { found }),
  });
}

/** Registers that were read before our first write hold the trim as found. */
export function followFoundRegisters(draft: Draft, samples: readonly TimedReadings[]): void {
  const { rtc } = draft.profile.settings;
  let found = draft.state.management?.found;
  const reports = samples.filter(({ registers }) => registers && registersPpm(rtc, registers) !== undefined);
  if (reports.length === 0) return;
  const writtenMs =
    effectsOf(draft).find(({ update }) => !leavesTrim(update.config.rtc))?.earliestMs ?? Infinity;
  for (const { atMs, registers } of reports) {
    if (atMs > writtenMs || found === 'varying') break;
    if (found && (registersPpm(rtc, found) ?? NaN) !== registersPpm(rtc, registers!)) found = 'varying';
    found ??= registers;
  }
  if (found) adopt(draft, { ...draft.state.management, found });
}
