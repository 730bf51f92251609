import type { Hold, Obstacle } from '#control';

export interface Whose {
  id: string;
  profile: string;
  hold: Hold | null;
}

const HOLD_CAUSES: Record<Hold, string> = {
  pinned: 'an admin has pinned the device',
  'rolled-back': 'an admin has rolled the device back',
  ineffective: 'the device is held, because its last trim did not work',
  undeliverable: 'the device is held, because its updates do not arrive',
};

/** What keeps an update back, as the end of a sentence, and then what would lift that. */
export function explainObstacle(obstacle: Obstacle, { id, profile, hold }: Whose): [string, string] {
  const rollout = `/v1/rollouts/${encodeURIComponent(profile)}`;
  const explanations: Record<Obstacle, [string, string]> = {
    staging: [
      `profile "${profile}" tries its first updates on a few canaries, and this device waits for its wave`,
      `The wave opens once the canaries' updates are verified. To open the next wave now: POST ${rollout}/widen. ` +
        "For boards on a bench, set the profile's policy.canaryPct to 0, or use trimtab fit.",
    ],
    held: [
      hold ? HOLD_CAUSES[hold] : 'the device is held',
      `To release it: POST /v1/devices/${encodeURIComponent(id)}/release`,
    ],
    'rollout-halted': [
      `the rollout of profile "${profile}" is paused, stopped or rolled back`,
      `GET ${rollout} gives the reason. To go on: POST ${rollout}/resume`,
    ],
    spacing: [
      "the device's last update was too recent",
      "It is due once the samples reach the profile's policy.minUpdateIntervalDays past that update. Import later samples, or lower that setting.",
    ],
    'back-off': [
      'the device failed or refused its last update',
      'It is due after a wait in data time, which doubles with each failure. Import later samples.',
    ],
    silent: [
      'the last update timed out, and the device has not been heard since',
      'It is due once the device sends a newer sample or an ack.',
    ],
  };
  return explanations[obstacle];
}
