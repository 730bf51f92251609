import { tsNetworkSchema } from '#calibration';
import { z } from 'zod';
import { calculator } from '../calculator.js';
import { registerWriteSchema } from '../registers.js';
import { byThreshold, chargerNameSchema, chipFields, nominalSettingSchema } from './chip.js';
import {
  buildCircuit,
  marginC,
  requireTrips,
  staysInside,
  widestSetting,
  windowSchema,
  type Circuit,
} from './circuit.js';
import { byEnd, encodeSetting, nominalSetting, type Setting } from './setting.js';
import { bandView, tripBandSchema } from './views.js';

export const tsCheckRequestSchema = z.strictObject({
  charger: chargerNameSchema,
  ...tsNetworkSchema.shape,
  ...chipFields,
  setting: nominalSettingSchema
    .optional()
    .describe('Default: the best for `window`, or else the reset value'),
  window: windowSchema.optional(),
});

const limitSchema = z
  .object({
    minC: z.number(),
    typC: z.number(),
    maxC: z.number(),
    minOhms: z.number().describe("The thermistor's resistance at the trip"),
    maxOhms: z.number(),
  })
  .meta({ id: 'TripLimit' });

export const tsCheckSchema = z
  .object({
    cold: limitSchema,
    hot: limitSchema,
    others: byThreshold(tripBandSchema)
      .omit({ cold: true, hot: true })
      .describe('Cool, warm and exit thresholds, if given'),
    setting: nominalSettingSchema.optional(),
    writes: z.array(registerWriteSchema).describe('What selects `setting`'),
    withinWindow: z.boolean().optional().describe('Whether the worst case stays inside `window`'),
  })
  .meta({ id: 'TsCheck' });

type TsCheckRequest = z.infer<typeof tsCheckRequestSchema>;

export function settingFor({ chip, bands, initial }: Circuit, { window, setting }: TsCheckRequest): Setting {
  return window && !setting
    ? widestSetting(chip, (end, index) => marginC(end, bands[end][index]!, window) >= 0)
    : initial;
}

export function checkNetwork(request: TsCheckRequest): z.infer<typeof tsCheckSchema> {
  const { window } = request;
  const circuit = buildCircuit(request.charger, request);
  const { chip, network, bands } = circuit;
  const setting = settingFor(circuit, request);
  requireTrips(circuit, setting, ['typC']);
  requireTrips(circuit, setting, ['minC', 'maxC']);

  const limits = byEnd((end) => {
    const [minOhms, maxOhms] = network.tripOhms(chip[end][setting[end]]!.volts);
    return { ...bands[end][setting[end]]!, minOhms, maxOhms };
  });
  const others = Object.entries(chip.others).map(
    ([name, volts]) => [name, bandView(network.tripBand(volts))] as const,
  );
  return {
    ...limits,
    others: Object.fromEntries(others),
    setting: nominalSetting(chip, setting),
    writes: encodeSetting(chip, setting).writes,
    withinWindow: window && staysInside(bands, setting, window),
  };
}

export const tsCheck = calculator({
  summary: "A TS network's trip temperatures over every corner of its tolerances",
  requestSchema: tsCheckRequestSchema,
  answerSchema: tsCheckSchema,
  run: checkNetwork,
});
