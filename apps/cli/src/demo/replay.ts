import { createFleet, DAY_MS, Gateway, type ApiClient, type Meter, type Overrides } from '#simulator';
import { withProgress } from '../progress.js';
import { describeAttention, describeSyncPlan, describeTimekeeping } from './results.js';
import { ESTABLISHED, NEWCOMERS, TERRITORY, UNTRIMMED } from './utility.js';

const DAYS = 90;
const NEWCOMER_DAYS = 30;
/** The dates end today, but the weather is always the same autumn, so the demo gives the same results on any day. */
const LAST_DAY_OF_WEATHER = 354;

function installed(designs: Overrides[], todayMs: number, daysAgo: number): Meter[] {
  const when = {
    start: new Date(todayMs - daysAgo * DAY_MS).toISOString(),
    site: { firstDay: LAST_DAY_OF_WEATHER - daysAgo },
  };
  return designs.flatMap((design) => createFleet(...TERRITORY, design, when));
}

/** Plays a simulated fleet's last months through the service, and prints what came of them. */
export async function replayFleet(api: ApiClient, signal: AbortSignal): Promise<void> {
  const todayMs = Math.floor(Date.now() / DAY_MS) * DAY_MS;
  const trimmed = installed(ESTABLISHED, todayMs, DAYS);
  const untrimmed = installed([UNTRIMMED], todayMs, DAYS);
  const established = [...trimmed, ...untrimmed];
  const newcomers = installed(NEWCOMERS, todayMs, NEWCOMER_DAYS);
  const everyone = [...established, ...newcomers];

  console.log(`Replaying ${DAYS} days of ${everyone.length} simulated meters through the service.`);
  await withProgress('Replaying', DAYS, async (advanceTo) => {
    let daysDone = 0;
    const onDay = (): void => {
      signal.throwIfAborted();
      advanceTo(++daysDone);
    };
    await new Gateway(api, established).install();
    await new Gateway(api, established).run(DAYS - NEWCOMER_DAYS, onDay);
    await new Gateway(api, newcomers).install();
    await new Gateway(api, everyone).run(NEWCOMER_DAYS, onDay);
  });
  const results = [
    describeTimekeeping(trimmed),
    await describeSyncPlan(api, untrimmed),
    await describeAttention(api),
  ];
  console.log(results.flatMap((lines) => ['', ...lines]).join('\n'));
}
