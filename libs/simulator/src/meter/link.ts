import type { Sample } from '../messages.js';
import type { Random } from '../random.js';

export interface LinkSpec {
  contactEveryDays: number;
  missedContactPct: number;
  lostSamplePct: number;
  repeatedSamplePct: number;
  /** The share of samples that arrive one contact late, after newer ones. */
  delayedSamplePct: number;
  lostAckPct: number;
  /** The share of clock readings that are stamped late, which makes the clock look behind. */
  lateReplyPct: number;
  lateReplyMs: readonly [least: number, most: number];
}

/** The radio path between one meter and its gateway. */
export class Link {
  private delayed: Sample[] = [];

  constructor(
    private readonly spec: LinkSpec,
    private readonly random: Random,
  ) {}

  connectsOn(day: number): boolean {
    return day % this.spec.contactEveryDays === 0 && !this.random.chance(this.spec.missedContactPct);
  }

  losesAck(): boolean {
    return this.random.chance(this.spec.lostAckPct);
  }

  /** The samples that arrive at this contact, including the samples that were delayed at the last contact. */
  carry(samples: readonly Sample[]): Sample[] {
    const { spec, random } = this;
    const overdue = this.delayed;
    const arrived: Sample[] = [];
    this.delayed = [];
    for (const sample of samples) {
      if (random.chance(spec.lostSamplePct)) continue;
      if (sample.offsetMs !== undefined && random.chance(spec.lateReplyPct)) {
        sample.offsetMs -= Math.round(random.between(...spec.lateReplyMs));
      }
      (random.chance(spec.delayedSamplePct) ? this.delayed : arrived).push(sample);
      if (random.chance(spec.repeatedSamplePct)) arrived.push(sample);
    }
    return arrived.concat(overdue);
  }
}
