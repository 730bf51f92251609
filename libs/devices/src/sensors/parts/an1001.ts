// Microchip AN1001: three sensors whose error is a parabola in what they read.
import { fitPolynomial, InputError } from '#calibration';
import { z } from 'zod';
import {
  adcBitsSchema,
  adcOf,
  defineSensorPart,
  voltsSchema,
  type Circuit,
  type Conversion,
} from '../part.js';
import { degreeFor, solveFor } from '../solve.js';
import { calibratedAtC, lineThrough } from './line.js';

const HOT_C = 125;

/** The temperatures from which each part's firmware counts its error: those of Equations 8 to 10. */
export const AN1001_ENDS = {
  mcp9700: { coldC: -40, hotC: HOT_C },
  mcp9701: { coldC: -15, hotC: HOT_C },
  mcp9800: { coldC: -55, hotC: HOT_C },
};

type Name = keyof typeof AN1001_ENDS;
type Ends = (typeof AN1001_ENDS)[Name];

const errorSchema = z.object({
  ec2: z.number().min(-0.005).max(0.005).describe('Second-order error, C per C squared'),
  ec1: z.number().min(-0.5).max(0.5).describe('First-order error, C per C'),
  errorColdC: z.number().min(-50).max(50).describe('The error at the cold end'),
});
const constantsSchema = errorSchema.extend({
  offsetC: z.number().min(-100).max(100).describe("The unit's further error, from a one-point calibration"),
});

type SecondOrder = z.infer<typeof errorSchema>;
type Own = z.infer<typeof constantsSchema>;

/** The same parabola, counted from other ends. */
export function betweenEnds(
  { ec2, ec1, errorColdC, coldC, hotC }: SecondOrder & Ends,
  to: Ends,
): SecondOrder {
  return {
    ec2,
    ec1: ec1 + ec2 * (hotC + coldC - (to.hotC + to.coldC)),
    errorColdC: (ec2 * (hotC - to.coldC) + ec1) * (to.coldC - coldC) + errorColdC,
  };
}

function compensated(
  output: Conversion,
  name: Name,
  design: SecondOrder & Partial<Ends>,
): Pick<Circuit<Own>, 'nominal' | 'convert' | 'fit' | 'calibratedAtC'> {
  const { coldC } = AN1001_ENDS[name];
  const given = { ...design, coldC: design.coldC ?? coldC, hotC: design.hotC ?? HOT_C };
  if (given.hotC <= given.coldC) throw new InputError('hotC', 'must be above coldC');
  const errorAt = ({ ec2, ec1, errorColdC, offsetC }: Own, readC: number) =>
    (ec2 * (HOT_C - readC) + ec1) * (readC - coldC) + errorColdC + offsetC;
  return {
    // Firmware has the part's ends built in, whichever the profile's coefficients were derived for.
    nominal: { ...betweenEnds(given, AN1001_ENDS[name]), offsetC: 0 },
    convert(own) {
      const correct = (readC: number) => readC - errorAt(own, readC);
      return {
        toC: (adc) => correct(output.toC(adc)),
        toCode: (tempC) => output.toCode(solveFor(correct, tempC, tempC)),
      };
    },
    fit(points, start) {
      const leftOver = points.map(({ tempC, adc }) => {
        const readC = output.toC(adc);
        return { x: readC - coldC, y: readC - errorAt(start, readC) - tempC };
      });
      const degree = degreeFor(points, 2);
      const [offsetC = 0, slope = 0, bend = 0] = fitPolynomial(leftOver, degree).coefficients;
      return {
        ec2: start.ec2 - bend,
        ec1: start.ec1 + slope + bend * (HOT_C - coldC),
        errorColdC: start.errorColdC,
        offsetC: start.offsetC + offsetC,
      };
    },
    calibratedAtC: (given) => calibratedAtC(given.offsetC ?? given.errorColdC, given.ec1 ?? given.ec2),
  };
}

const endSchema = z.number().min(-100).max(200).optional();

function family(name: Name, typical: SecondOrder) {
  const { coldC } = AN1001_ENDS[name];
  const { ec2, ec1, errorColdC } = errorSchema.shape;
  return {
    name,
    title: `Microchip ${name.toUpperCase()}`,
    source: 'Microchip AN1001',
    notes: [
      `T = t - (ec2 x (125 - t) + ec1) x (t + ${-coldC}) - errorColdC - offsetC, where t is what it reads`,
      `A profile's coefficients may be for other ends, \`coldC\` and \`hotC\`. A unit's and an update's are always for ${coldC} and ${HOT_C} C.`,
    ],
    constants: constantsSchema.shape,
    settings: {
      ec2: ec2.default(typical.ec2),
      ec1: ec1.default(typical.ec1),
      errorColdC: errorColdC.default(typical.errorColdC),
      coldC: endSchema.describe(`The cold end that these three were derived for; by default ${coldC}`),
      hotC: endSchema.describe(`The hot end that they were derived for; by default ${HOT_C}`),
    },
  };
}

function analogPart(name: Name, typical: SecondOrder, mvAt0C: number, mvPerC: number) {
  const shared = family(name, typical);
  return defineSensorPart({
    ...shared,
    unconfirmed: [`The output, ${mvAt0C} mV + ${mvPerC} mV/C, is not in the note.`],
    settings: {
      vref: voltsSchema.default(3.3).describe("The ADC's reference"),
      bits: adcBitsSchema.default(12),
      ...shared.settings,
    },
    open({ vref, bits, ...design }) {
      const codesPerMv = 2 ** bits / (1000 * vref);
      const output = lineThrough(0, mvAt0C * codesPerMv, mvPerC * codesPerMv);
      return { ...adcOf(bits), ...compensated(output, name, design) };
    },
  });
}

export const mcp9700 = analogPart('mcp9700', { ec2: -244e-6, ec1: 0, errorColdC: 2 }, 500, 10);
export const mcp9701 = analogPart('mcp9701', { ec2: -200e-6, ec1: 1e-3, errorColdC: 1.5 }, 400, 19.5);

const serial = family('mcp9800', { ec2: 150e-6, ec1: 7e-3, errorColdC: -1.5 });
/** What an I2C bus reads when nothing answers. The register's low four bits are always clear. */
const SILENT_BUS = 0xffff;

export const mcp9800 = defineSensorPart({
  ...serial,
  notes: [...serial.notes, '`adc` is the 16-bit register, signed or not, at 256 a degree.'],
  unconfirmed: [],
  settings: {
    bits: z.int().min(9).max(12).default(12).describe('The resolution that is set'),
    ...serial.settings,
  },
  open: ({ bits, ...design }) => ({
    codes: { lowest: -0x8000, highest: 0x7fff, step: 2 ** (16 - bits) },
    decode: (adc) => (adc >= 0x8000 && adc < SILENT_BUS ? adc - 0x10000 : adc),
    ...compensated(lineThrough(0, 0, 256), 'mcp9800', design),
  }),
});
