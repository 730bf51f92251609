import {
  COLDEST_C,
  HOTTEST_C,
  InputError,
  lookupRangeSchema,
  lookupTable,
  lookupTableSchema,
  piecewiseError,
  rangeTemperaturesC,
  type LookupTable,
} from '#calibration';
import { z } from 'zod';
import { calculator } from '../../calculator.js';
import { an942Constants, needsAn942Bits, withinRails } from '../forms.js';
import { unitSensor } from '../sensor.js';
import { an942CodesSchema, an942Outputs } from './an942-function.js';
import { supplySchema, tempCSchema, unitShape } from './unit.js';

const tableShape = { ...unitShape, vdd: supplySchema };

const sensorTableRequestSchema = z.strictObject({
  ...tableShape,
  minC: tempCSchema
    .optional()
    .describe(`By default ${COLDEST_C}, or the first step at which the sensor has a code`),
  maxC: tempCSchema
    .optional()
    .describe(`By default ${HOTTEST_C}, or the last step at which the sensor has a code`),
  stepC: lookupRangeSchema.shape.stepC.default(5),
});

const an942RequestSchema = z.strictObject({
  ...tableShape,
  minC: tempCSchema.default(COLDEST_C),
  maxC: tempCSchema.default(HOTTEST_C),
  codes: an942CodesSchema,
});

const an942TableSchema = z
  .object({
    bits: z.int(),
    zeroC: z.number(),
    countsPerC: z.number().describe('An output stands for zeroC + output / countsPerC'),
    endPoints: z.array(z.int()),
    maxErrorC: z.number().describe('Of the integer evaluation, over every code from `minC` to `maxC`'),
    atCode: z.int(),
    outputs: z.array(z.int()).describe('For `codes`, exact to the bit'),
  })
  .meta({ id: 'An942Table' });

type SensorTableRequest = z.infer<typeof sensorTableRequestSchema>;
type An942Request = z.infer<typeof an942RequestSchema>;

function sensorLookupTable({ sensor, factory, vdd, minC, maxC, stepC }: SensorTableRequest): LookupTable {
  const unit = unitSensor(sensor, factory, 'factory');
  const codeAt = (tempC: number) => {
    const adc = unit.factory.toCode(tempC, vdd);
    return withinRails(unit.circuit, adc) ? adc : NaN;
  };
  // An end that was not asked for gives way where the ADC's range ends first, as an MCP9701's does near -20 C.
  const usual = { minC: minC ?? COLDEST_C, maxC: maxC ?? HOTTEST_C, stepC };
  const readableC = rangeTemperaturesC(usual).filter((tempC) => !Number.isNaN(codeAt(tempC)));
  const range =
    readableC.length > 1 ? { minC: minC ?? readableC[0]!, maxC: maxC ?? readableC.at(-1)!, stepC } : usual;
  return lookupTable(codeAt, range, { whole: true });
}

function sensorAn942Table(request: An942Request): z.infer<typeof an942TableSchema> {
  const { vdd, minC, maxC, codes } = request;
  const { circuit, factory } = unitSensor(request.sensor, request.factory, 'factory');
  const obstacle = needsAn942Bits(circuit);
  if (obstacle)
    throw new InputError('sensor', `${request.sensor.part}, as set, cannot serve: AN942 ${obstacle}`);
  if (maxC <= minC) throw new InputError('maxC', 'must be above minC');

  const table = an942Constants(circuit.bits!, (adc) => factory.toC(adc, vdd), [minC, maxC]);
  const { bits, zeroC, countsPerC, endPoints } = table;
  const inRange = (adc: number) => factory.toC(adc, vdd) >= minC && factory.toC(adc, vdd) <= maxC;
  if (!Array.from({ length: 2 ** bits }, (_, adc) => adc).some(inRange))
    throw new InputError('maxC', 'must take in at least one code, with minC');
  const { maxError, atCode } = piecewiseError(endPoints, bits, (adc) =>
    inRange(adc) ? (factory.toC(adc, vdd) - zeroC) * countsPerC : NaN,
  );
  const outputs = an942Outputs(endPoints, bits, codes);
  return { ...table, maxErrorC: maxError / countsPerC, atCode, outputs };
}

export const sensorTable = calculator({
  summary: "A sensor's codes by temperature, with the error of reading the table",
  requestSchema: sensorTableRequestSchema,
  answerSchema: lookupTableSchema,
  run: sensorLookupTable,
});

export const an942Table = calculator({
  summary: "A sensor's conversion as the 65 end points of Microchip's AN942, evaluated in integers",
  requestSchema: an942RequestSchema,
  answerSchema: an942TableSchema,
  run: sensorAn942Table,
});
