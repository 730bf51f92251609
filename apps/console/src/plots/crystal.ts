import type { Schemas } from '#client';
import type { Markish } from '@observablehq/plot';
import { number, ppm } from '../format.js';
import { band, curve, tempOf } from './marks.js';
import type { Look } from './series.js';

type Point = Schemas['CrystalPoint'];

export const CRYSTAL_AXIS = { label: 'Crystal error (ppm; positive runs fast)' };

export function crystalLine(points: Point[], look: Look): Markish {
  return curve(points, tempOf, 'errorPpm', look);
}

/** Two standard deviations either side. */
export function crystalBand(points: Point[], look: Look): Markish {
  const edge = (sigmas: number) => (point: Point) => point.errorPpm + sigmas * point.sigmaPpm;
  return band(points, tempOf, edge(-2), edge(2), look);
}

export function crystalText({ errorPpm, sigmaPpm }: Point): string {
  return `${number(errorPpm, { digits: 2, signed: true })} ± ${ppm(2 * sigmaPpm, false)}`;
}

export function pointAt<Row extends { tempC: number }>(points: Row[], tempC: number): Row | undefined {
  return points.find((point) => point.tempC === tempC);
}
