// Prints each figure as soon as it is known. A failure is printed too, and the run goes on.
import { setTimeout as sleep } from 'node:timers/promises';
import { median, whole } from '../speed/figures.mjs';
import { seconds } from '../speed/load.mjs';

const REPEATS = 21;
/** A request is not repeated once it has taken this long in all. */
const ENOUGH_S = 5;
const PATIENCE_S = 60;

export const print = (what, figure) => console.log(`  ${what.padEnd(56)} ${figure}`);

async function patiently(work) {
  const done = new AbortController();
  const giveUp = sleep(PATIENCE_S * 1000, undefined, { signal: done.signal }).then(() => {
    throw new Error(`no answer in ${PATIENCE_S} s`);
  });
  return Promise.race([work(), giveUp]).finally(() => done.abort());
}

export class Figures {
  /** What was measured at the smaller size. */
  earlier = new Map();
  failures = 0;

  async attempt(what, work) {
    try {
      return await work();
    } catch (error) {
      this.failures++;
      print(what, `failed: ${error.message}`);
    }
  }

  /** With the ratio to the same figure at the smaller size, once there is one. */
  compare(what, value, figure) {
    const before = this.earlier.get(what);
    this.earlier.set(what, value);
    print(what, before === undefined ? figure : `${figure}; ${(value / before).toFixed(2)}x`);
  }

  /** `work` gives how many things it did. The ratio is of the time for each. */
  stage(what, unit, work) {
    return this.attempt(what, async () => {
      let count;
      const takenS = await seconds(async () => (count = await work()));
      const rate = `${whole(count)} ${unit} in ${takenS.toFixed(1)} s, ${whole(count / takenS)} a second`;
      this.compare(what, takenS / count, rate);
    });
  }

  median(what, work) {
    return this.attempt(what, async () => {
      const takenS = [];
      let answer;
      while (takenS.length < REPEATS && takenS.reduce((sum, each) => sum + each, 0) < ENOUGH_S)
        takenS.push(await seconds(async () => (answer = await patiently(work))));
      const medianMs = 1000 * median(takenS);
      const items = answer?.items ? ` (${answer.items.length} items)` : '';
      this.compare(what, medianMs, `${medianMs.toFixed(1)} ms${items}`);
    });
  }
}
