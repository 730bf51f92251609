import type { Random } from '../random.js';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../time.js';
import type { Climate, Weather } from './weather.js';

const { floor } = Math;

/** Where meters are mounted. */
export interface SiteSpec {
  /** Assigned to meters round-robin. */
  weather: readonly (Climate | Weather)[];
  /** How many days into the weather's year the meters are installed; as in the calendar unless given. */
  firstDay?: number;
  /** Standard deviation of a site's lasting difference from its region's weather. */
  localSpreadC: number;
  selfHeatingC: number;
  indoorPct: number;
  /** The share of outdoor meters that the sun reaches. */
  sunlitPct: number;
  /** The most that 1 kW/m2 warms an enclosure. Each sunlit enclosure draws from a third of this to all of it. */
  sunHeatingC: number;
  thermalLagMinutes: number;
}

const ROOM_C = 20;
const ROOM_SHARE_OF_WEATHER = 0.15;

/** The temperature inside one meter's enclosure. */
export class Site {
  readonly indoor: boolean;
  tempC: number;
  private readonly warmerC: number;
  private readonly sunCPerWm2: number;
  private readonly lagMs: number;
  private readonly newYearMs: number;

  constructor(
    spec: SiteSpec,
    private readonly weather: Weather,
    random: Random,
    private nowMs: number,
  ) {
    this.indoor = random.chance(spec.indoorPct);
    this.warmerC = spec.selfHeatingC + random.normal(spec.localSpreadC);
    const sunlit = random.chance(spec.sunlitPct);
    this.sunCPerWm2 = sunlit ? (spec.sunHeatingC * random.between(1 / 3, 1)) / 1000 : 0;
    this.lagMs = spec.thermalLagMinutes * MINUTE_MS;
    this.newYearMs =
      spec.firstDay === undefined
        ? Date.UTC(new Date(nowMs).getUTCFullYear(), 0, 1)
        : nowMs - spec.firstDay * DAY_MS;
    this.tempC = this.settledC(nowMs);
  }

  advanceTo(atMs: number): void {
    const elapsedMs = atMs - this.nowMs;
    this.tempC += ((this.settledC(atMs) - this.tempC) * elapsedMs) / (elapsedMs + this.lagMs);
    this.nowMs = atMs;
  }

  private settledC(atMs: number): number {
    const hour = (atMs - this.newYearMs) / HOUR_MS;
    const airC = interpolate(this.weather.airC, hour);
    if (this.indoor) return ROOM_C + ROOM_SHARE_OF_WEATHER * (airC - ROOM_C) + this.warmerC;
    return airC + this.warmerC + this.sunCPerWm2 * interpolate(this.weather.sunWm2, hour);
  }
}

function interpolate(hourly: readonly number[], hour: number): number {
  const whole = floor(hour);
  const before = hourly[whole % hourly.length]!;
  const after = hourly[(whole + 1) % hourly.length]!;
  return before + (after - before) * (hour - whole);
}
