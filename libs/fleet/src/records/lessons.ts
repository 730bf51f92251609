// What a batch has to tell its profiles. The statements are the same few for one profile as for two hundred.
import { indexBy } from '#calibration';
import { applyLesson, controlRollout, type Lesson } from '#control';
import type { FleetTransaction } from '../repositories/fleet-transaction.js';
import { completeProfile, followProfile, followTimeBack, loadRollout, storeRollout } from './rollout.js';

/** Locks the lessons' profiles, has each take its lesson, and takes their rollouts a step on. */
export async function storeLessons(tx: FleetTransaction, lessons: readonly Lesson[]): Promise<void> {
  if (lessons.length === 0) return;
  const byId = indexBy(lessons, ({ profile }) => profile.id);
  const all = [];
  for (const stored of await tx.profiles.lockAll([...byId.keys()])) {
    const lesson = byId.get(stored.id)!;
    const sensorPanel = await completeProfile(tx, stored, lesson);
    all.push({ stored, learned: applyLesson(stored, lesson, sensorPanel) });
  }
  await tx.profiles.saveLearned(
    all.map(({ stored, learned }) => ({ before: stored, after: learned.profile })),
  );
  for (const { stored, learned } of all) {
    await followProfile(tx, stored, learned);
    await followTimeBack(tx, learned.profile, [stored, byId.get(stored.id)!.profile]);
  }

  for (const profile of await tx.rollouts.toReview(all.map(({ learned }) => learned.profile))) {
    const record = await loadRollout(tx, profile);
    if (record) await storeRollout(tx, record, controlRollout(record));
  }
}
