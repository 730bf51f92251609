import type { ReadBack, RegisterWrite, Sample, Update } from '../../messages.js';
import type { Peripheral } from '../../meter/peripheral.js';
import type { Random } from '../../random.js';
import { DAY_MS } from '../../time.js';
import { CHARGER_SILICON, type Limits, type Silicon } from './silicon.js';

/** What is soldered on. The names are those of a profile's `charger` section. */
export interface ChargerSpec {
  part: keyof typeof CHARGER_SILICON | Silicon;
  ntc: { r25: number; beta: number };
  seriesOhms?: number;
  parallelOhms?: number;
  /** How often the watchdog resets TS_CONTROL, under firmware that does not write it again. */
  watchdogEveryDays?: number;
  /** Whether a trusted thermometer sits on the cell. */
  reportsRefTemp?: boolean;
}

const TS_CONTROL = 0x0b;
const PART_TOLERANCE = 0.01;
const ADC_GAIN_TOLERANCE = 0.005;
const ADC_NOISE_MILLIVOLTS = 0.4;
/** The bias source cannot lift the pin above this. */
const CLAMP_MILLIVOLTS = 2200;
/** The charger leaves a zone once the pin voltage is back past the threshold by this fraction. */
const HYSTERESIS = 0.1;

/** One charger with its thermistor network. Every part is drawn evenly from within its limits. */
export class Charger implements Peripheral {
  tsControl = 0;
  /** The truth: the coldest and hottest that the cell has been while it was allowed to charge. */
  charged = { minC: Infinity, maxC: -Infinity };
  private readonly silicon: Silicon;
  private readonly unit;
  private zone: 'cold' | 'normal' | 'hot' = 'normal';
  private watchdogPeriod = Infinity;

  constructor(
    private readonly spec: ChargerSpec,
    private readonly random: Random,
  ) {
    this.silicon = typeof spec.part === 'string' ? CHARGER_SILICON[spec.part] : spec.part;
    const near = (value: number, tolerance = PART_TOLERANCE) =>
      value * random.between(1 - tolerance, 1 + tolerance);
    const draw = (byCode: Record<number, Limits>) =>
      new Map(Object.entries(byCode).map(([code, limits]) => [Number(code), random.between(...limits)]));
    this.unit = {
      biasMicroamps: random.between(...this.silicon.biasMicroamps),
      coldMillivolts: draw(this.silicon.coldMillivolts),
      hotMillivolts: draw(this.silicon.hotMillivolts),
      r25: near(spec.ntc.r25),
      beta: near(spec.ntc.beta),
      seriesOhms: near(spec.seriesOhms ?? 0),
      parallelOhms: near(spec.parallelOhms ?? Infinity),
      adcGain: near(1, ADC_GAIN_TOLERANCE),
    };
  }

  /** The true temperatures at which this unit stops charging, as it is set now. */
  tripsC(): { cold: number; hot: number } {
    const crossingC = (millivolts: number) => {
      let [coldC, hotC] = [-100, 200];
      while (hotC - coldC > 1e-6) {
        const middleC = (coldC + hotC) / 2;
        if (this.pinMillivolts(middleC) > millivolts) coldC = middleC;
        else hotC = middleC;
      }
      return coldC;
    };
    const { cold, hot } = this.thresholds();
    return { cold: crossingC(cold), hot: crossingC(hot) };
  }

  report(sample: Sample, trueC: number): void {
    const period = Math.floor(sample.atMs / ((this.spec.watchdogEveryDays ?? Infinity) * DAY_MS));
    if (period > this.watchdogPeriod) this.tsControl = 0;
    this.watchdogPeriod = period;

    const millivolts = this.pinMillivolts(trueC);
    const { cold, hot } = this.thresholds();
    if (millivolts > cold * (this.zone === 'cold' ? 1 - HYSTERESIS : 1)) this.zone = 'cold';
    else this.zone = millivolts < hot * (this.zone === 'hot' ? 1 + HYSTERESIS : 1) ? 'hot' : 'normal';
    if (this.zone === 'normal')
      this.charged = { minC: Math.min(this.charged.minC, trueC), maxC: Math.max(this.charged.maxC, trueC) };

    const measured = millivolts * this.unit.adcGain + this.random.normal(ADC_NOISE_MILLIVOLTS);
    sample.tsVolts = Math.max(0, Math.round(measured)) / 1000;
    sample.chargerZone = this.zone;
    if (this.spec.reportsRefTemp) sample.refTempC = Math.round(trueC * 10) / 10;
  }

  apply(update: Update): ReadBack {
    const readBack: ReadBack = {};
    const { writes = [] } = (update.charger ?? {}) as { writes?: RegisterWrite[] };
    for (const { register, address, mask, value } of writes) {
      if (!this.silicon.hasTsControl || address !== TS_CONTROL)
        throw new Error(`This charger has no register at address ${address}`);
      readBack[register] = this.tsControl = (this.tsControl & ~mask) | value;
    }
    return readBack;
  }

  private thresholds(): { cold: number; hot: number } {
    const hot = this.unit.hotMillivolts.get((this.tsControl >> 6) & 0b11);
    const cold = this.unit.coldMillivolts.get((this.tsControl >> 4) & 0b11);
    if (cold === undefined || hot === undefined)
      throw new Error(`The voltages that TS_CONTROL ${this.tsControl} selects are not known`);
    return { cold, hot };
  }

  private pinMillivolts(trueC: number): number {
    const { r25, beta, seriesOhms, parallelOhms, biasMicroamps } = this.unit;
    const ntcOhms = r25 * Math.exp(beta / (trueC + 273.15) - beta / 298.15);
    const siemens = 1 / (ntcOhms + seriesOhms) + 1 / parallelOhms;
    return Math.min(CLAMP_MILLIVOLTS, biasMicroamps / siemens / 1000);
  }
}
