// One device's scores for the candidate sync rules. They are stored with every device, and most candidates share theirs.

/**
 * The log-likelihood less the best candidate's, for a usual batch and for one that is nearly right, and the crystal's
 * error that the rule implies.
 */
export type SyncScore = [usualLogRatio: number, goodLogRatio: number, errorPpm: number];

/** Plain JSON. A candidate that has no score was refuted. */
export interface SyncScores {
  /** The scores of the `COMMON_KEYS`. `places` has a character for each key, which says which of `scores` is its own. */
  common?: { places: string; scores: SyncScore[] };
  /** The scores of any other candidates, by `syncKey`. */
  rules: Record<string, SyncScore>;
  /** Whether the best rule was seen to act: there were enough readings, and settings followed some that were far from zero. */
  shows: boolean;
}

const SETTINGS = [
  ...[0.5, 1, 2, 3, 4, 5, 7, 10, 15, 30, 60].map((overS) => `set ${overS}`),
  ...Array.from({ length: 24 }, (_, hour) => `daily ${String(hour).padStart(2, '0')}:00`),
];

/** Stored scores refer to these by their order, so the list may only be added to at its end, whatever is tuned. */
const COMMON_KEYS = [
  'never',
  'set 0',
  ...[1, 2, 3, 4, 5, 10].map((overS) => `move ${overS}`),
  ...SETTINGS,
  ...SETTINGS.map((key) => `${key} down`),
];
const PLACE_OF_KEY = new Map(COMMON_KEYS.map((key, place) => [key, place]));

const FIRST_SCORE = '0'.charCodeAt(0);
const NO_SCORE = FIRST_SCORE - 1;

export function scoreOf({ common, rules }: SyncScores, key: string): SyncScore | undefined {
  const place = PLACE_OF_KEY.get(key);
  if (!common || place === undefined || place >= common.places.length) return rules[key];
  const code = common.places.charCodeAt(place);
  return code === NO_SCORE ? undefined : common.scores[code - FIRST_SCORE];
}

/** Candidates that have the very same array as their score share it in what is stored. */
export function packScores(byKey: ReadonlyMap<string, SyncScore>, shows: boolean): SyncScores {
  const codes = COMMON_KEYS.map(() => NO_SCORE);
  const scores: SyncScore[] = [];
  const rules: SyncScores['rules'] = {};
  for (const [key, score] of byKey) {
    const place = PLACE_OF_KEY.get(key);
    if (place === undefined) rules[key] = score;
    else {
      if (!scores.includes(score)) scores.push(score);
      codes[place] = FIRST_SCORE + scores.indexOf(score);
    }
  }
  return { common: { places: String.fromCharCode(...codes), scores }, rules, shows };
}
