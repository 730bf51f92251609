// Data that is dated far ahead of a device's other data and of its profile's, as by a wrong year or a bench unit.
import { DAY_MS, groupBy } from '#calibration';
import { formatTime, type Finding } from '#devices';
import { frontWith, isBorneOut, isLeap, leapMs, type Front, type Run } from '../profile/front.js';
import { deviceNowMs, type DeviceRecord } from '../record.js';
import { oldestUsableMs, type DeviceState } from '../state.js';
import { CONTROLLER } from '../tuning.js';
import type { News } from './absorb.js';
import { forgetFrom } from './correct.js';
import type { Draft } from './draft.js';

const { believedDays, mostHeldRuns, namedDays } = CONTROLLER.leap;

type NewsDraft = Draft & { news?: News };

export type RunState = Pick<DeviceState, 'deviceId' | 'newestAtMs' | 'runFromMs' | 'leap'>;

/** What a device adds to its profile's front, by its samples alone. */
export function storedRuns({ deviceId, newestAtMs, runFromMs, leap }: RunState): Run[] {
  const runs: Run[] = newestAtMs === null ? [] : [{ deviceId, fromMs: runFromMs ?? 0, toMs: newestAtMs }];
  if (!leap?.held) return runs;
  const toMs = Math.min(leap.toMs, leap.fromMs + believedDays * DAY_MS);
  return [...runs, { deviceId, fromMs: leap.fromMs, toMs, held: true }];
}

/** An ack tells the time as a sample does, and can leap as one can. */
function withAcks(runs: Run[], record: DeviceRecord, gapMs: number): Run[] {
  const [last, nowMs] = [runs.findLast(({ held }) => !held), deviceNowMs(record)];
  if (nowMs <= Math.max(last?.toMs ?? -Infinity, record.state.newestAtMs ?? -Infinity)) return runs;
  return last && nowMs - last.toMs <= gapMs
    ? runs.map((run) => (run === last ? { ...run, toMs: nowMs } : run))
    : [...runs, { deviceId: record.device.id, fromMs: nowMs, toMs: nowMs }];
}

/** The device's latest runs of samples, oldest first. */
function runsOf({ state, news }: NewsDraft, gapMs: number): Run[] {
  const [stored] = state.newestAtMs === null ? [] : storedRuns(state);
  const runs: Run[] = [];
  for (const { atMs } of news?.samples ?? []) {
    const last = runs.at(-1);
    if (last && atMs - last.toMs <= gapMs) last.toMs = atMs;
    else runs.push({ deviceId: state.deviceId, fromMs: atMs, toMs: atMs });
  }
  const [first] = runs;
  if (!stored) return runs;
  // A long history is read again in parts, and only the last part can tell anything new.
  if (!first || runs.at(-1)!.toMs < stored.toMs) return [stored];
  if (first.fromMs - stored.toMs > gapMs) return [stored, ...runs];
  if (news!.resumeMs > oldestUsableMs(state)) first.fromMs = first.fromMs < stored.fromMs ? 0 : stored.fromMs;
  return runs;
}

/** Takes the samples of a lone leap out of the news, so that neither the fits nor the device's time see them. */
function holdBack(draft: NewsDraft, news: News, runs: Run[], front: Front): void {
  const { state, profile } = draft;
  const lastSound = runs.findLastIndex(
    (run) =>
      run.toMs - run.fromMs >= believedDays * DAY_MS || isBorneOut(run, front, profile.settings.policy),
  );
  const doubted = lastSound < 0 || news.truncated ? [] : runs.slice(lastSound + 1);
  // A device that keeps leaping is one that is seldom read.
  const held = doubted.length > mostHeldRuns ? [] : doubted;
  const believed = runs.at(-1 - held.length);
  state.runFromMs = believed?.fromMs ?? null;
  state.leap = null;
  if (held.length === 0) return;

  const [fromMs, toMs] = [held[0]!.fromMs, held.at(-1)!.toMs];
  draft.news = { ...news, samples: news.samples.filter(({ atMs }) => atMs < fromMs) };
  // It came before the data that shows it up, and has been fitted.
  if (state.newestAtMs !== null && state.newestAtMs >= fromMs) {
    draft.againFromMs = forgetFrom(draft, { fromMs, toMs, lastBeforeMs: believed!.toMs, isEmptied: true });
    draft.news = undefined;
  }
  state.leap = { fromMs, toMs, held: true };
}

/** Finds the leaps among a batch's devices, and gives the runs that they add to each profile's front, by its id. */
export function followLeaps(drafts: readonly NewsDraft[]): Map<number, Run[]> {
  const byProfile = new Map<number, Run[]>();
  for (const [id, members] of groupBy(drafts, ({ profile }) => profile.id)) {
    const { front: stored, settings } = members[0]!.profile;
    const ids = new Set(members.map(({ device }) => device.id));
    const heard = members.filter(({ state, news }) => state.newestAtMs !== null || news?.samples.length);
    const devices = new Set([...(stored ?? []), ...heard.map(({ state }) => state)].map((of) => of.deviceId));
    const gapMs = leapMs(Math.max(0, devices.size - 1), settings.policy);

    const runs = members.map((draft) => runsOf(draft, gapMs).slice(-1 - mostHeldRuns - 1));
    const front = frontWith(stored ?? [], ids, runs.flat());
    const added = members.flatMap((draft, i) => {
      const { state, news } = draft;
      if (news) holdBack(draft, news, runs[i]!, front);
      const newestAtMs = Math.max(state.newestAtMs ?? 0, draft.news?.samples.at(-1)?.atMs ?? 0) || null;
      const own = withAcks(storedRuns({ ...state, newestAtMs }), draft, gapMs);
      const last = own.at(-1);
      if (news && last && !state.leap && isLeap(last, front, settings.policy))
        state.leap = { fromMs: last.fromMs, toMs: last.toMs, held: false };
      return own;
    });
    byProfile.set(id, added);
  }
  return byProfile;
}

export function leapFinding({ state: { leap } }: DeviceRecord): Finding | undefined {
  // So long a log is from another time than the others', and no slip.
  if (!leap || (!leap.held && leap.toMs - leap.fromMs > namedDays * DAY_MS)) return undefined;
  const [from, to] = [formatTime(leap.fromMs), formatTime(leap.toMs)];
  const effect = leap.held
    ? `far ahead of its other data, and no other device bears that out. That data is left out until one does, or until it goes on for ${believedDays} days.`
    : "far ahead of its profile's other devices. Their time-outs do not go by it.";
  return {
    type: 'data-leap',
    message: `The device has data dated ${from === to ? from : `${from} to ${to}`}, ${effect} If the date is wrong, delete its samples from ${from} on.`,
  };
}
