// A device that has lost the update that it had: it is named, and sent that state again.
import { formatTime, type Finding, type TimedReadings } from '#devices';
import type { Lapse } from '../clock/lost-trim.js';
import { deviceNowMs, openUpdate, updateInForce, type DeviceRecord } from '../record.js';
import { CONTROLLER } from '../tuning.js';
import { readBackFault } from '../updates/read-back.js';
import { note, type Draft } from './draft.js';
import { restoreAgain } from './restore.js';

/** Gives the time from which the clock's history has changed. */
export function recordLapse(draft: Draft, lapse: Lapse, message: string): number {
  note(draft, 'device.config-lost', message);
  draft.state.lapse = lapse;
  if (!openUpdate(draft)) restoreAgain(draft.state, updateInForce(draft)!);
  return lapse.fromMs;
}

/** Compares the newest `registers` with the update in force, and gives the time from which the history has changed. */
export function followRegisters(draft: Draft, samples: readonly TimedReadings[]): number {
  const inForce = updateInForce(draft);
  if (inForce?.state !== 'applied' || draft.state.lapse?.version === inForce.version) return Infinity;
  // The registers may hold a newer update that has not been acked yet.
  if (draft.updates.some(({ version, earliestAtMs }) => version > inForce.version && earliestAtMs !== null))
    return Infinity;
  const reports = samples.filter(({ atMs, registers }) => registers && atMs > inForce.latestAtMs!);
  const faultOf = ({ registers }: TimedReadings) => readBackFault({ rtc: inForce.config.rtc }, registers!);
  const lastGood = reports.findLastIndex((report) => !faultOf(report));
  const firstBad = reports[lastGood + 1];
  if (!firstBad) return Infinity;
  const fromMs = reports[lastGood]?.atMs ?? Math.max(inForce.latestAtMs!, samples[0]!.atMs);
  const lapse = { version: inForce.version, fromMs, toMs: firstBad.atMs };
  return recordLapse(draft, lapse, `Version ${inForce.version} is no longer in force: ${faultOf(firstBad)}`);
}

/** The alert outlasts the repair, so that an operator can see it. */
export function lapseFinding(record: DeviceRecord): Finding | undefined {
  const { lapse } = record.state;
  if (!lapse) return undefined;
  const repaired = updateInForce(record)?.version !== lapse.version;
  if (repaired && deviceNowMs(record) > lapse.toMs + CONTROLLER.findings.lostTrimMs) return undefined;
  return {
    type: 'trim-lost',
    message: `The device lost the trim of version ${lapse.version} by ${formatTime(lapse.toMs)}, as after a change of battery. It ${repaired ? 'has been' : 'is being'} sent again.`,
  };
}
