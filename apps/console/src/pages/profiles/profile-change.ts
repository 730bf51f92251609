import type { Schemas } from '#client';
import { count, number, span } from '../../format.js';

type Profile = Schemas['Profile'];
type Settings = { rtc: { part: string; maxShiftMs?: number }; policy?: { requireApproval?: boolean } };

/** What saving would do to a profile's devices, as sentences. None means that there is nothing to ask about. */
export function consequencesOf(before: Profile, after: Settings, change: Schemas['ProfileChange']): string[] {
  const { devices, newHardware, withdrawn, approved, firstWave, resumes } = change;
  if (devices === 0) return [];
  const { part, maxShiftMs = 0 } = after.rtc;
  const when = after.policy?.requireApproval ? 'once you approve them' : 'at once';
  return [
    part !== before.rtc.part &&
      (part === 'none'
        ? `The devices keep the trims that they have, but Trimtab no longer knows of them, nor writes any.`
        : `Updates will write the registers of the ${part}${before.rtc.part === 'none' ? '' : `, and no longer those of the ${before.rtc.part}`}. If the devices have another chip, those writes go to the wrong address.`),
    newHardware &&
      `${count(devices, 'device')} will be fitted again from the first sample, and a new rollout begins.`,
    newHardware &&
      (firstWave < devices
        ? `The first wave, of up to ${count(firstWave, 'device')}, can get updates ${when}.`
        : `Staging is off, so all ${number(devices)} can get updates ${when}.`),
    resumes && 'The present rollout is halted, but the new one will run.',
    withdrawn > 0 && `${count(withdrawn, 'open update')} will be withdrawn.`,
    approved > 0 && `${count(approved, 'update')} will no longer wait for approval.`,
    maxShiftMs > before.rtc.maxShiftMs &&
      `The clocks of ${count(devices, 'device')} may be moved by up to ${span(maxShiftMs)} at a time.`,
  ].filter((sentence) => sentence !== false);
}
