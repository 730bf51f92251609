// A charger drives a bias current into its TS pin: V = I x (Rp || (Rs + Rntc)).
import { z } from 'zod';
import type { ThermistorCurve } from '../thermistor/curve.js';
import { thermistorCurve } from '../thermistor/model.js';
import { batteryNtcSchema, cornerCurves, extremes, modelBowC, tolerancePctSchema } from './ntc.js';

export const tsNetworkSchema = z.strictObject({
  ntc: batteryNtcSchema,
  seriesOhms: z.number().min(0).max(1e9).default(0).describe('Rs, in series with the thermistor'),
  parallelOhms: z
    .number()
    .positive()
    .max(1e12)
    .nullish()
    .describe('Rp, from the pin to ground; leave out where none is fitted'),
  resistorTolerancePct: tolerancePctSchema.describe('Of Rs and Rp'),
});

export type TsComponents = z.infer<typeof tsNetworkSchema>;

/** A data sheet's limits. */
export interface Spread {
  min: number;
  typ: number;
  max: number;
}

export type Range = readonly [lowest: number, highest: number];

/** Where a threshold is crossed. An infinite end is never reached, however cold or hot the cell. */
export interface TripBand {
  minC: number;
  typC: number;
  maxC: number;
}

/** All that lies between the thermistor and the pin's voltage, at one corner. */
interface Drive {
  amps: number;
  seriesOhms: number;
  parallelOhms: number;
}

function pinVolts({ amps, seriesOhms, parallelOhms }: Drive, ntcOhms: number): number {
  return amps / (1 / parallelOhms + 1 / (seriesOhms + ntcOhms));
}

/** Infinity for a voltage that Rp keeps the pin below, and 0 for one that Rs keeps it above. */
function ntcOhms({ amps, seriesOhms, parallelOhms }: Drive, volts: number): number {
  const siemens = amps / volts - 1 / parallelOhms;
  return siemens > 0 ? Math.max(0, 1 / siemens - seriesOhms) : Infinity;
}

function tripC(curve: ThermistorCurve, ohms: number): number {
  const tempC = curve.tempCAt(ohms);
  if (Number.isFinite(tempC)) return tempC;
  return ohms > curve.ohmsAt(0) ? -Infinity : Infinity;
}

/** A TS network on a charger, with every corner of bias, resistors and thermistor. */
export class TsNetwork {
  private readonly nominal: ThermistorCurve;
  private readonly curves: ThermistorCurve[];
  private readonly typical: Drive;
  private readonly drives: Drive[];

  constructor(
    private readonly components: TsComponents,
    biasMicroamps: Spread,
  ) {
    const { ntc, seriesOhms, resistorTolerancePct } = components;
    const parallelOhms = components.parallelOhms ?? Infinity;
    this.nominal = thermistorCurve(ntc);
    this.curves = cornerCurves(ntc);
    this.typical = { amps: biasMicroamps.typ / 1e6, seriesOhms, parallelOhms };
    this.drives = [biasMicroamps.min / 1e6, biasMicroamps.max / 1e6].flatMap((amps) =>
      extremes(seriesOhms, resistorTolerancePct).flatMap((seriesOhms) =>
        extremes(parallelOhms, resistorTolerancePct).map((parallelOhms) => ({
          amps,
          seriesOhms,
          parallelOhms,
        })),
      ),
    );
  }

  typicalVolts(tempC: number): number {
    return pinVolts(this.typical, this.nominal.ohmsAt(tempC));
  }

  /** The pin's voltage over the same corners as `tripBand`. */
  voltsSpread(tempC: number): Spread {
    const typ = this.typicalVolts(tempC);
    const corners = this.curves.flatMap((curve) =>
      this.drives.map((drive) => pinVolts(drive, curve.ohmsAt(tempC))),
    );
    return { min: Math.min(typ, ...corners), typ, max: Math.max(typ, ...corners) };
  }

  /** The thermistor resistances between which a threshold is crossed. */
  tripOhms(threshold: Spread): Range {
    return [
      Math.min(...this.drives.map((drive) => ntcOhms(drive, threshold.min))),
      Math.max(...this.drives.map((drive) => ntcOhms(drive, threshold.max))),
    ];
  }

  tripBand(threshold: Spread): TripBand {
    const cornersC = this.tripOhms(threshold).flatMap((ohms) =>
      this.curves.map((curve) => tripC(curve, ohms)),
    );
    const typC = tripC(this.nominal, ntcOhms(this.typical, threshold.typ));
    return { minC: Math.min(typC, ...cornersC), typC, maxC: Math.max(typC, ...cornersC) };
  }

  /** The voltages that a unit in tolerance can show while its cell is within `tempsC`. */
  voltsRange([coldestC, hottestC]: Range): Range {
    const bowC = (tempC: number) => Math.abs(modelBowC(this.components.ntc, tempC));
    const fewestOhms = Math.min(...this.curves.map((curve) => curve.ohmsAt(hottestC + bowC(hottestC))));
    const mostOhms = Math.max(...this.curves.map((curve) => curve.ohmsAt(coldestC - bowC(coldestC))));
    // The drives are in rising order of all three quantities, and the voltage rises with each.
    return [pinVolts(this.drives[0]!, fewestOhms), pinVolts(this.drives.at(-1)!, mostOhms)];
  }

  /**
   * Where a unit crosses a threshold, given one reading of its own. The reading fixes a point of its curve, so
   * that R25 drops out and bias and resistors nearly do; the threshold's own spread stays.
   */
  tripRangeThrough(reading: { tempsC: Range; volts: Range }, threshold: Spread): Range {
    const { tempsC, volts } = reading;
    return [
      this.furthestTripC(-1, tempsC[0], volts[0], threshold.max),
      this.furthestTripC(1, tempsC[1], volts[1], threshold.min),
    ];
  }

  /** The coldest (`side` -1) or hottest (1) trip of any curve through one point. */
  private furthestTripC(side: -1 | 1, tempC: number, volts: number, thresholdVolts: number): number {
    const { ntc } = this.components;
    const ratios = this.drives.map((drive) => ntcOhms(drive, thresholdVolts) / ntcOhms(drive, volts));
    const ratio = side > 0 ? Math.min(...ratios) : Math.max(...ratios);
    if (Number.isNaN(ratio)) return side * Infinity;
    // A flat curve carries a trip further from the point, and a steep one keeps it nearer.
    const [flat, steep] = extremes(1, ntc.betaTolerancePct);
    const slope = side * (1 - ratio) > 0 ? flat : steep;
    const cornerC = tripC(this.nominal, this.nominal.ohmsAt(tempC) * ratio ** (1 / slope));
    if (!Number.isFinite(cornerC)) return cornerC;
    return cornerC + side * Math.max(0, side * (modelBowC(ntc, tempC) - modelBowC(ntc, cornerC)));
  }
}
