// What a sync rule does to the filter. A setting to true time restarts the offset at zero, and a move by whole seconds
// is a known step.
import { ESTIMATOR } from '../tuning.js';
import type { Transition } from './filter.js';
import { PER_PPM } from './model.js';
import { emptySpan, EXACT_STEP, type Span } from './span.js';
import { dailySettingMs, triggers, type SyncRule } from './sync.js';
import { transitionOver, type Interval } from './transition.js';

const { setting: SETTING } = ESTIMATOR.crystal;

export interface Setting {
  /** The offset starts from zero, and the transition covers only the time since. */
  restarts: boolean;
  /** The transition if the clock was not set after all; absent where the setting was announced. */
  ifMissed: Transition | undefined;
}

/** The last `share` of a span that did not keep its own tail, as far as a transition needs it. When in it a shift of ours came is then unknown. */
function tailOf(span: Span, share: number, msPerPpm: number): Span {
  const halfShiftMs = (span.ownMs - span.trimMs) / 2;
  const tail = emptySpan();
  tail.u1 = share * span.u1;
  tail.u2 = share * span.u2;
  tail.u3 = share * span.u3;
  tail.trimMs = share * span.trimMs;
  tail.ownMs = share * span.trimMs + halfShiftMs;
  tail.measuredMs = span.measuredMs;
  tail.varianceMs2 =
    share * span.varianceMs2 + halfShiftMs ** 2 + (SETTING.daySwingPpm * (1 - share) * msPerPpm) ** 2;
  return tail;
}

function sinceDailySetting(span: Span, interval: Interval, setMs: number, whole: Transition): Transition {
  const { fromMs, toMs } = interval;
  const tail =
    span.tail?.fromMs === setMs
      ? span.tail
      : tailOf(span, (toMs - setMs) / (toMs - fromMs), (toMs - setMs) * PER_PPM);
  const since = transitionOver(tail.announcedMs === 0 ? tail : { ...tail, announcedMs: 0 }, {
    ...interval,
    fromMs: setMs,
  });
  // The crystal changes through the whole span, although the offset shows only its tail.
  since.walkPpm2 = whole.walkPpm2;
  since.blindDays = whole.blindDays;
  since.flicker.kept = whole.flicker.kept;
  since.flicker.ppm2 = whole.flicker.ppm2;
  return since;
}

/** The transition over a span in which the clock is due to be set, after the offset `last`; undefined if it is not. */
export function settingIn(
  span: Span,
  interval: Interval,
  rule: SyncRule,
  last: { atMs: number; offsetMs: number },
): { transition: Transition; setting?: Setting } | undefined {
  const { fromMs, toMs, resolutionMs } = interval;
  const setMs = dailySettingMs(rule, fromMs, toMs);
  if (setMs !== undefined) {
    const whole = transitionOver(span, interval);
    return {
      transition: sinceDailySetting(span, interval, setMs, whole),
      setting: { restarts: true, ifMissed: whole },
    };
  }

  const due = triggers(rule, last.offsetMs);
  const moves = rule.when === 'after-reading' && rule.wholeSeconds === true;
  // A step that takes back the reading is the setting's own report. From a coarse clock it is no exact amount.
  const reported =
    span.announcedMs !== 0 &&
    Math.abs(span.announcedMs + last.offsetMs) < Math.max(resolutionMs, due ? 1000 : 0);
  if (!due && !(reported && resolutionMs >= SETTING.coarseMs)) return undefined;
  if (span.flags & EXACT_STEP)
    return { transition: transitionOver(span, interval), setting: { restarts: false, ifMissed: undefined } };
  if (due && last.atMs !== fromMs)
    return reported ? { transition: transitionOver({ ...span, announcedMs: 0 }, interval) } : undefined;

  const plain = transitionOver(reported ? { ...span, announcedMs: 0 } : span, interval);
  const movedMs = reported ? span.announcedMs : -1000 * Math.trunc(last.offsetMs / 1000);
  return {
    transition: moves ? { ...plain, knownMs: plain.knownMs + movedMs } : plain,
    setting: { restarts: !moves, ifMissed: reported ? undefined : plain },
  };
}
