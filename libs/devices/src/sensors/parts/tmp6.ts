import {
  evaluatePolynomial,
  fitPolynomial,
  InputError,
  thermistorPointSchema,
  type ThermistorPoint,
} from '#calibration';
import { z } from 'zod';
import { adcOf, defineSensorPart } from '../part.js';
import { degreeFor, solveFor } from '../solve.js';
import { calibratedAtC } from './line.js';
import { wire, wiringSchema } from './wiring.js';

/** The note's Equation 2, A0 first, and the divider for which it holds. */
const NOTE = {
  coefficients: [-5.512652e2, 7.588066e2, -4.405225e2, 1.393725e2, -1.374327e1],
  vref: 3.3,
  refOhms: 10_000,
};
const DEGREE = 4;

/** The note's 10 kilohm part from -40 to 125 C. */
const NOTE_TABLE: ThermistorPoint[] = Array.from({ length: 17 }, (_, index) => {
  const volts = 1.31 + 0.05 * index;
  return {
    tempC: evaluatePolynomial(NOTE.coefficients, volts),
    ohms: (NOTE.refOhms * volts) / (NOTE.vref - volts),
  };
});

const coefficient = z.number().min(-1e9).max(1e9);
const constants = { a0: coefficient, a1: coefficient, a2: coefficient, a3: coefficient, a4: coefficient };
type Own = Record<keyof typeof constants, number>;

const named = ([a0 = 0, a1 = 0, a2 = 0, a3 = 0, a4 = 0]: readonly number[]): Own => ({ a0, a1, a2, a3, a4 });
const listed = ({ a0, a1, a2, a3, a4 }: Own) => [a0, a1, a2, a3, a4];

export const tmp6 = defineSensorPart({
  name: 'tmp6',
  title: 'TI TMP6 linear thermistor',
  source: 'TI, Creating a Polynomial for TMP6 Temperature Measurements',
  notes: ['T = a0 + a1 x + a2 x^2 + a3 x^3 + a4 x^4, where x is in volts or ohms.'],
  unconfirmed: ['The note does not state its divider; 10 kilohms from 3.3 V suits its 25 C voltage.'],
  settings: {
    input: z.enum(['volts', 'ohms']).default('volts').describe('What the polynomial takes'),
    ...wiringSchema.pick({ circuit: true, bits: true, vref: true }).shape,
    refOhms: wiringSchema.shape.refOhms.default(NOTE.refOhms).describe("The divider's other resistor"),
    biasMicroamps: wiringSchema.shape.biasMicroamps.default(200),
    coefficients: z
      .array(coefficient)
      .min(2)
      .max(DEGREE + 1)
      .optional()
      .describe("A0 first; by default the note's"),
    table: z
      .array(thermistorPointSchema)
      .min(DEGREE + 1)
      .max(1000)
      .optional()
      .describe('R-T rows to fit instead'),
  },
  constants,
  open({ input, coefficients, table, ...wiring }) {
    if (coefficients && table) throw new InputError('table', 'cannot go with coefficients');
    const { circuit, bits, vref, refOhms } = wiring;
    const fullScale = 2 ** bits;
    const wired = wire({ ...wiring, gain: 1 }, refOhms);
    const inputAt = input === 'ohms' ? wired.ohmsAt : (adc: number) => (adc * vref) / fullScale;
    const codeAt = input === 'ohms' ? wired.codeAt : (volts: number) => (volts * fullScale) / vref;
    const fromTable = (rows: readonly ThermistorPoint[]) => {
      const points = rows.map(({ tempC, ohms }) => ({ x: inputAt(wired.codeAt(ohms)), y: tempC }));
      try {
        return fitPolynomial(points, DEGREE).coefficients;
      } catch (error) {
        throw error instanceof InputError
          ? new InputError('table', 'must have resistances that settle a polynomial')
          : error;
      }
    };
    const asInNote =
      !table && input === 'volts' && circuit === 'divider' && vref === NOTE.vref && refOhms === NOTE.refOhms;

    return {
      ...adcOf(bits),
      ohmsAt: wired.ohmsAt,
      nominal: named(coefficients ?? (asInNote ? NOTE.coefficients : fromTable(table ?? NOTE_TABLE))),
      fittedTo: table?.map(({ tempC, ohms }) => ({ tempC, adc: wired.codeAt(ohms) })),
      convert(own) {
        const terms = listed(own);
        const tempCAt = (x: number) => evaluatePolynomial(terms, x);
        const middle = inputAt(coefficients || table ? fullScale / 2 : wired.codeAt(NOTE.refOhms));
        return {
          toC: (adc) => tempCAt(inputAt(adc)),
          toCode: (tempC) => codeAt(solveFor(tempCAt, tempC, middle)),
        };
      },
      fit(points, start) {
        const terms = listed(start);
        const leftOver = points.map(({ tempC, adc }) => ({
          x: inputAt(adc),
          y: tempC - evaluatePolynomial(terms, inputAt(adc)),
        }));
        const degree = degreeFor(points, DEGREE);
        const change = fitPolynomial(leftOver, degree).coefficients;
        return named(terms.map((term, power) => term + (change[power] ?? 0)));
      },
      calibratedAtC: (given) => calibratedAtC(given.a0, given.a1),
    };
  },
});
