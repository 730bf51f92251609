import { InputError, lookupRangeSchema, rangeTemperaturesC } from '#calibration';
import { z } from 'zod';
import { calculator } from '../calculator.js';
import { nominalSettingSchema, THRESHOLDS } from './chip.js';
import { buildCircuit } from './circuit.js';
import { byEnd, nominalSetting } from './setting.js';
import { settingFor, tsCheckRequestSchema } from './ts-check.js';
import { bandView, tripBandSchema } from './views.js';

const { minC, maxC, stepC } = lookupRangeSchema.shape;

const requestSchema = tsCheckRequestSchema.extend({
  minC: minC.unwrap().default(-20),
  maxC: maxC.unwrap().default(70),
  stepC,
});

const voltsSchema = z.object({ min: z.number(), typ: z.number(), max: z.number() }).meta({ id: 'TsVolts' });

const answerSchema = z
  .object({
    points: z
      .array(z.object({ tempC: z.number(), volts: voltsSchema }))
      .describe('The pin over every corner of bias, resistors and thermistor, with an ideal current source'),
    thresholds: z.array(z.object({ name: z.enum(THRESHOLDS), volts: voltsSchema, trip: tripBandSchema })),
    setting: nominalSettingSchema.optional(),
  })
  .meta({ id: 'TsCurve' });

/** TI's Equation 20, which without Rs and Rp is its Equation 19. A network that never trips is drawn all the same. */
function traceNetwork(request: z.infer<typeof requestSchema>): z.infer<typeof answerSchema> {
  const circuit = buildCircuit(request.charger, request);
  const { chip, network } = circuit;
  const points = rangeTemperaturesC(request).map((tempC) => ({ tempC, volts: network.voltsSpread(tempC) }));
  const missing = points.findIndex(({ volts }) => !Object.values(volts).every(Number.isFinite));
  if (missing >= 0) {
    const reason = `takes in ${points[missing]!.tempC} C, where the thermistor's model has no resistance`;
    throw new InputError(missing === 0 ? 'minC' : 'maxC', reason);
  }

  const setting = settingFor(circuit, request);
  const known = { ...chip.others, ...byEnd((end) => chip[end][setting[end]]!.volts) };
  const thresholds = THRESHOLDS.flatMap((name) => {
    const volts = known[name];
    return volts ? { name, volts: { ...volts }, trip: bandView(network.tripBand(volts)) } : [];
  });
  return { points, thresholds, setting: nominalSetting(chip, setting) };
}

export const tsCurve = calculator({
  summary: "A TS pin's voltage against temperature, with its tolerances and the charger's thresholds",
  requestSchema,
  answerSchema,
  run: traceNetwork,
});
