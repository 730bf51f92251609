import { interpolate } from '../tables/interpolate.js';
import { fromPerKelvin, perKelvin, type ThermistorCurve, type ThermistorPoint } from './curve.js';

export function coldestFirst(points: readonly ThermistorPoint[]): ThermistorPoint[] {
  return points.toSorted((one, other) => one.tempC - other.tempC);
}

/** Why the rows cannot serve as an R-T table, in words that read on from the field's name. */
export function tableFault(points: readonly ThermistorPoint[]): string | undefined {
  const rows = coldestFirst(points);
  const direction = Math.sign(rows.at(-1)!.ohms - rows[0]!.ohms);
  for (const [index, row] of rows.slice(1).entries()) {
    const before = rows[index]!;
    if (row.tempC === before.tempC) return `has two rows at ${row.tempC} C`;
    if (direction * (row.ohms - before.ohms) <= 0)
      return `must fall or rise throughout, and does not from ${before.tempC} to ${row.tempC} C`;
  }
  return undefined;
}

/**
 * An NTC's or PTC's table, its rows in any order. It is read as ln R against 1/T, and carried on along its end
 * segments: straight lines in ohms would be 0.2 C out between an NTC's 5 C rows.
 */
export function tableCurve(points: readonly ThermistorPoint[]): ThermistorCurve {
  const rows = coldestFirst(points);
  const inverses = rows.map(({ tempC }) => perKelvin(tempC));
  const logs = rows.map(({ ohms }) => Math.log(ohms));
  return {
    ohmsAt: (tempC) => Math.exp(interpolate(inverses, logs, perKelvin(tempC))),
    tempCAt: (ohms) => fromPerKelvin(interpolate(logs, inverses, Math.log(ohms))),
  };
}
