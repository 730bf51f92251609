import { InputError, wholeBelow } from '#calibration';
import { z } from 'zod';
import { adcOf, defineSensorPart, voltsSchema } from '../part.js';
import { fitCodeLine, lineThrough } from './line.js';

/** The conditions under which the maker measured TSCDR. */
const HOT = { tempC: 128, vref: 3.3 };
const SPAN_C = HOT.tempC - 25;

export const rx63n = defineSensorPart({
  name: 'rx63n',
  title: 'Renesas RX63N/RX631 temperature sensor',
  source: 'Renesas R01AN2463',
  notes: [
    'T = 25 + 103 x (adc - cal25) / (cal128 - cal25), where cal128 = tscdr x 3.3 / vref',
    'Of several readings, the highest and the lowest are dropped and the rest averaged.',
  ],
  unconfirmed: [
    "The default voltsAt25C and mvPerC. The note has no figures; these are from one published program for an RX63N board (nahitafu, 2012), so register each unit's tscdr and cal25.",
  ],
  settings: {
    vref: voltsSchema.default(3.3).describe('VREFH0'),
    voltsAt25C: z.number().min(0.5).max(2.5).default(1.26).describe('For units registered without constants'),
    mvPerC: z.number().min(1).max(10).default(4.1).describe('For units registered without two points'),
  },
  constants: {
    cal25: z.number().min(0).max(4095).describe('The code at 25 C'),
    cal128: z.number().min(0).max(8191).describe('The code at 128 C'),
  },
  chip: { tscdr: z.int().min(1).max(4095).describe('The code at 128 C and 3.3 V, as the chip holds it') },
  open({ vref, voltsAt25C, mvPerC }, { tscdr, ...given }) {
    if (given.cal25 !== undefined && (tscdr ?? given.cal128) === undefined)
      throw new InputError('tscdr', 'is required with cal25');
    const codesPerVolt = 4096 / vref;
    const spanCodes = Math.round((SPAN_C * mvPerC * codesPerVolt) / 1000);
    const cal128 =
      tscdr === undefined
        ? Math.round(voltsAt25C * codesPerVolt) + spanCodes
        : wholeBelow((HOT.vref / vref) * tscdr);
    return {
      ...adcOf(12),
      nominal: { cal25: cal128 - spanCodes, cal128 },
      chipPointC: tscdr === undefined ? undefined : HOT.tempC,
      convert: (own) => lineThrough(25, own.cal25, (own.cal128 - own.cal25) / SPAN_C),
      fit(points, start) {
        const chipPoint =
          points.length === 1 && tscdr !== undefined ? [{ tempC: HOT.tempC, adc: cal128 }] : [];
        const line = fitCodeLine([...points, ...chipPoint], (start.cal128 - start.cal25) / SPAN_C);
        return { cal25: Math.round(line.at(25)), cal128: Math.round(line.at(HOT.tempC)) };
      },
      calibratedAtC: (own) => [
        ...(own.cal25 === undefined ? [] : [25]),
        ...(own.cal128 === undefined ? [] : [HOT.tempC]),
      ],
      dropsExtremes: true,
    };
  },
});
