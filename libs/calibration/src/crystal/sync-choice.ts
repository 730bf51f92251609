// Chooses an undeclared sync rule. Each device scores the candidates (sync-evidence.ts), and its fleet adds the scores
// up: one flat clock is luck, and sixteen are a head-end.
import { ESTIMATOR } from '../tuning.js';
import { scoreOf, type SyncScores } from './sync-scores.js';
import { NO_SYNC, syncKey, type Sync, type SyncRule } from './sync.js';

const { syncChoice: CHOICE } = ESTIMATOR.crystal;

export const MIDNIGHT = '00:00';
const afterReading = (overS: number): SyncRule => ({ when: 'after-reading', overS });
const daily = (hour: number): SyncRule => ({ when: 'daily', atUtc: `${String(hour).padStart(2, '0')}:00` });
const RULES: SyncRule[] = [
  NO_SYNC.rule,
  ...CHOICE.setOverS.map(afterReading),
  ...CHOICE.moveOverS.map((overS) => ({ ...afterReading(overS), wholeSeconds: true })),
  ...Array.from({ length: 24 }, (_, hour) => daily(hour)),
];

/** What a profile has declared. The rest is left to the candidates. */
export type DeclaredSync = Partial<Sync>;

/** Rounding down shows only beside a setting to true time. Where every reading is followed by one, it passes for a rate. */
const revealsRounding = (rule: SyncRule) =>
  rule.when === 'daily' || (rule.when === 'after-reading' && rule.overS > 0 && !rule.wholeSeconds);

/** The first is what holds until the data says otherwise. */
export function syncCandidates({ rule, truncates }: DeclaredSync): Sync[] {
  const rules = rule ? [rule] : RULES;
  return [
    ...rules.map((rule) => ({ rule, truncates: truncates ?? false })),
    ...(truncates === undefined
      ? rules.filter(revealsRounding).map((rule) => ({ rule, truncates: true }))
      : []),
  ];
}

/** The rule that some devices' scores lead to, with the probability of each rival that is not ruled out. */
export interface SyncChoice {
  sync: Sync;
  rivals: Record<string, number>;
}

function priorCost({ rule, truncates }: Sync, declared: DeclaredSync, incumbent: Sync): number {
  const isNew = !declared.rule && rule.when !== 'never' && incumbent.rule.when === 'never';
  const oddHour = !declared.rule && rule.when === 'daily' && rule.atUtc !== MIDNIGHT;
  const rounds = truncates && declared.truncates === undefined;
  const { priorCost: COST } = CHOICE;
  return Number(isNew) * COST.anyRule + Number(oddHour) * COST.oddHour + Number(rounds) * COST.roundsDown;
}

/** A batch is usual or nearly right as a whole, so the scores are added up for each kind, and the likelier kind counts. */
export function syncLogRatio(members: readonly SyncScores[], key: string): number {
  let usual = 0;
  let good = 0;
  for (const member of members) {
    const scores = scoreOf(member, key);
    usual += scores?.[0] ?? -CHOICE.refutedCost;
    good += scores?.[1] ?? -CHOICE.refutedCost;
  }
  return Math.max(usual, good);
}

/** `current` stays until another rule is likelier by `margin`, since a well-trimmed clock seldom triggers a setting. */
export function chooseSync(
  members: readonly SyncScores[],
  declared: DeclaredSync,
  current: Sync,
  margin: number,
): SyncChoice {
  const candidates = syncCandidates(declared);
  const incumbent = candidates.find((sync) => syncKey(sync) === syncKey(current)) ?? candidates[0]!;
  const ranked = candidates
    .map((sync) => {
      const key = syncKey(sync);
      const logRatio = syncLogRatio(members, key);
      return { sync, key, logRatio, logOdds: logRatio - priorCost(sync, declared, incumbent) };
    })
    .sort((a, b) => b.logOdds - a.logOdds);
  // A rule that is never triggered fits as well as none, and must not take the place of one that has ended.
  const never = ranked.find(({ sync }) => sync.rule.when === 'never');
  const hasEnded =
    incumbent.rule.when !== 'never' && never && never.logOdds > ranked[0]!.logOdds - CHOICE.priorCost.anyRule;
  const best = hasEnded ? never : ranked[0]!;
  // Clocks that always read zero fit a setting just before each reading, but they give no cause to believe in one.
  const shown =
    members.filter(({ shows }) => shows).length >= Math.max(1, CHOICE.showingShare * members.length);
  const beats = best.logOdds > ranked.find(({ sync }) => sync === incumbent)!.logRatio + margin;
  const sync = beats && (shown || best.sync.rule.when === 'never') ? best.sync : incumbent;

  const weights = ranked.map(({ logOdds }) => Math.exp(logOdds - ranked[0]!.logOdds));
  const total = weights.reduce((sum, weight) => sum + weight);
  const rivals = ranked
    .map(({ key }, i) => [key, Number((weights[i]! / total).toFixed(3))] as const)
    .filter(([key, chance]) => key !== syncKey(sync) && chance >= CHOICE.rivalChance);
  return { sync, rivals: Object.fromEntries(rivals) };
}

/** How far the crystal's error may be from its estimate under `sync`, because one of the rivals may be the true rule. */
export function syncDoubtPpm(scores: SyncScores, { sync, rivals }: SyncChoice): number {
  const chosen = scoreOf(scores, syncKey(sync));
  if (!chosen) return 0;
  let sum = 0;
  for (const key in rivals) {
    const rival = scoreOf(scores, key);
    if (rival) sum += rivals[key]! * (rival[2] - chosen[2]) ** 2;
  }
  return Math.sqrt(sum);
}
