import { createHash } from 'node:crypto';
import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';

const { exp, log, sqrt } = Math;

/** A stream of random numbers that is seeded by its name alone. */
export class Random {
  private readonly generator;
  private spareNormal = 0;
  private hasSpare = false;

  constructor(private readonly name: string) {
    const hash = createHash('sha256').update(name).digest();
    this.generator = xoroshiro128plusFromState([0, 4, 8, 12].map((byte) => hash.readInt32LE(byte)));
  }

  /** An independent stream, so that switching one fault on leaves the rest of the world as it was. */
  fork(purpose: string): Random {
    return new Random(`${this.name}/${purpose}`);
  }

  between(low: number, high: number): number {
    return low + ((this.generator.next() >>> 0) / 2 ** 32) * (high - low);
  }

  /** Each order of magnitude is equally likely. */
  logBetween(low: number, high: number): number {
    return exp(this.between(log(low), log(high)));
  }

  chance(percent: number): boolean {
    return this.between(0, 100) < percent;
  }

  sign(): number {
    return this.chance(50) ? 1 : -1;
  }

  /** Gaussian with mean 0, by the polar method. */
  normal(sigma: number): number {
    this.hasSpare = !this.hasSpare;
    if (!this.hasSpare) return this.spareNormal * sigma;
    for (;;) {
      const x = this.between(-1, 1);
      const y = this.between(-1, 1);
      const square = x * x + y * y;
      if (square >= 1 || square === 0) continue;
      const scale = sqrt((-2 * log(square)) / square);
      this.spareNormal = y * scale;
      return x * scale * sigma;
    }
  }
}
