import { coast, summarize, type ApiClient, type Meter } from '#simulator';

const DAYS_ALONE = 30;
const PLAN_DAYS = 7;

interface Rollout {
  profile: string;
  state: string;
  reason: string | null;
  awaitingApproval: number;
}

/** Runs the meters on with their links cut, and tabulates their true errors by profile. */
export function describeTimekeeping(meters: readonly Meter[]): string[] {
  const results = meters.map((meter) => ({ meter, ...coast(meter, DAYS_ALONE) }));
  const row = (profile: string, clock: string, ...cells: string[]): string =>
    profile.padEnd(13) + clock.padEnd(20) + cells.map((cell) => cell.padStart(9)).join('');
  const figures = (some: typeof results): string[] => {
    const after = summarize(some.map((result) => result.dailySPerDay));
    return [
      String(some.length),
      summarize(some.map((result) => result.untrimmedSPerDay)).mean.toFixed(3),
      after.mean.toFixed(3),
      after.worst.toFixed(3),
      summarize(some.map(({ meter }) => meter.updatesApplied)).mean.toFixed(1),
    ];
  };
  return [
    `Simulated error in s/day over ${DAYS_ALONE} more days with no link: the mean before any trim,`,
    'then the mean and the worst after Trimtab, and the updates that it took a meter.',
    '',
    row('profile', 'clock', 'meters', 'before', 'after', 'worst', 'updates'),
    ...[...new Set(meters.map((meter) => meter.scenario))].map(({ name, rtc }) =>
      row(
        name,
        `${rtc.part}, ${rtc.mode}`,
        ...figures(results.filter(({ meter }) => meter.scenario.name === name)),
      ),
    ),
    row('all', '', ...figures(results)),
  ];
}

/** What the sync plan says of one profile's meters, which have no trim. */
export async function describeSyncPlan(api: ApiClient, meters: readonly Meter[]): Promise<string[]> {
  const { name, headEnd } = meters[0]!.scenario;
  const plan = await api.list<{ outsideAt: string; asOf: string }>('/v1/reports/sync-plan', {
    profile: name,
    days: String(PLAN_DAYS),
  });
  const outside = plan.filter(({ outsideAt, asOf }) => outsideAt <= asOf).length;
  return [
    `The ${meters.length} meters of ${name} have no trim, so they are not in that table and their rates are as found.`,
    `Their head-end sets a clock that reads ${headEnd.setsOverS} s off, which is past the limit. The sync plan lists`,
    `${outside} of them as outside, and expects ${plan.length - outside} more to leave within ${PLAN_DAYS} days.`,
  ];
}

/** What the service itself has found for an operator to look at. */
export async function describeAttention(api: ApiClient): Promise<string[]> {
  const lines = ['For an operator to look at:'];
  for (const { profile, state, reason, awaitingApproval } of await api.list<Rollout>('/v1/rollouts')) {
    if (state !== 'running') lines.push(`  The rollout of ${profile} is ${state}. ${reason ?? ''}`);
    if (awaitingApproval > 0) lines.push(`  Updates of ${profile} that await approval: ${awaitingApproval}`);
  }
  const counts = new Map<string, number>();
  for (const { type } of await api.list<{ type: string }>('/v1/alerts'))
    counts.set(type, (counts.get(type) ?? 0) + 1);
  return [...lines, `  Alerts: ${[...counts].map(([type, count]) => `${count} ${type}`).join(', ')}`];
}
