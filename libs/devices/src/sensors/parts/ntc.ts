import {
  fitBeta,
  fitSteinhartHart,
  steinhartHartCurve,
  temperatureGridC,
  thermistorCurve,
  thermistorSchema,
  type ThermistorCurve,
  type ThermistorPoint,
} from '#calibration';
import { z } from 'zod';
import { parseInput } from '../../input/parse.js';
import { adcOf, defineSensorPart, type Circuit } from '../part.js';
import { mean } from '../solve.js';
import { calibratedAtC } from './line.js';
import { wire, wiringSchema } from './wiring.js';

const USUAL = { r25: 10_000, beta: 3435 };

const constantsSchema = z
  .object({
    r25: thermistorSchema.shape.r25.unwrap(),
    beta: thermistorSchema.shape.beta.unwrap(),
    a: z.number().min(-1).max(1).describe('Steinhart-Hart, with `b` and `c`'),
    b: z.number().min(-1).max(1),
    c: z.number().min(-1).max(1),
    ohmsRatio: z.number().min(0.1).max(10).describe("The unit's resistance over that of the R-T table"),
  })
  .partial();

type Own = z.infer<typeof constantsSchema>;

function scaled(curve: ThermistorCurve, ratio: number): ThermistorCurve {
  return { ohmsAt: (tempC) => ratio * curve.ohmsAt(tempC), tempCAt: (ohms) => curve.tempCAt(ohms / ratio) };
}

/** `curve` is that of `start`. Points too few for all the constants move it as a whole. */
function refit(points: readonly ThermistorPoint[], start: Own, curve: ThermistorCurve): Own {
  const ratio = Math.exp(mean(points.map(({ tempC, ohms }) => Math.log(ohms / curve.ohmsAt(tempC)))));
  if (start.ohmsRatio !== undefined) return { ohmsRatio: start.ohmsRatio * ratio };
  if (start.r25 !== undefined)
    return points.length > 1 ? fitBeta(points) : { ...start, r25: start.r25 * ratio };
  if (points.length > 2) return fitSteinhartHart(points);

  const [was, is] = [points.map(({ tempC }) => ({ tempC, ohms: curve.ohmsAt(tempC) })), points].map((pair) =>
    pair.length > 1 ? thermistorCurve(fitBeta(pair)) : undefined,
  );
  const ratioAt = (tempC: number) => (was && is ? is.ohmsAt(tempC) / was.ohmsAt(tempC) : ratio);
  return fitSteinhartHart(
    temperatureGridC(5).map((tempC) => ({ tempC, ohms: curve.ohmsAt(tempC) * ratioAt(tempC) })),
  );
}

export const ntc = defineSensorPart({
  name: 'ntc',
  title: 'NTC thermistor',
  source:
    'TI, How to Obtain the Temperature Value from a Thermistor Measurement; ' +
    'Cypress, Thermistor-Based Temperature Measurement in Battery Packs',
  notes: [
    'Give r25 and beta (by default 10 kilohms and 3435), steinhartHart or table. Fresh constants keep that form.',
    'For `two-level`, `adc` is the difference between the two codes.',
  ],
  unconfirmed: [],
  settings: { ...thermistorSchema.shape, ...wiringSchema.shape },
  constants: constantsSchema.shape,
  open({ r25, beta, steinhartHart, table, ...wiring }): Circuit<Own> {
    const byBeta =
      steinhartHart || table ? { r25, beta } : { r25: r25 ?? USUAL.r25, beta: beta ?? USUAL.beta };
    const design = thermistorCurve(parseInput(thermistorSchema, { ...byBeta, steinhartHart, table }));
    const { codeAt, ohmsAt } = wire(wiring, Number(design.ohmsAt(25).toPrecision(3)));
    const curveOf = (own: Own) => {
      if (table) return scaled(design, own.ohmsRatio ?? NaN);
      const { a = NaN, b = NaN, c = NaN } = own;
      return steinhartHart ? steinhartHartCurve({ a, b, c }) : thermistorCurve(own);
    };
    return {
      ...adcOf(wiring.bits),
      nominal: table ? { ohmsRatio: 1 } : (steinhartHart ?? byBeta),
      ohmsAt,
      tabulated: table !== undefined,
      convert(own) {
        const curve = curveOf(own);
        return { toC: (adc) => curve.tempCAt(ohmsAt(adc)), toCode: (tempC) => codeAt(curve.ohmsAt(tempC)) };
      },
      fit(points, start) {
        const measured = points.map(({ tempC, adc }) => ({ tempC, ohms: ohmsAt(adc) }));
        return refit(measured, start, curveOf(start));
      },
      calibratedAtC: (given) => calibratedAtC(given.r25 ?? given.a ?? given.ohmsRatio, given.beta ?? given.b),
    };
  },
});
