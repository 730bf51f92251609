import { InputError, pickE96, solveTsResistors, thermistorCurve, tsNetworkSchema } from '#calibration';
import { z } from 'zod';
import { calculator } from '../calculator.js';
import { chargerNameSchema, chipFields, nominalSettingSchema, resolveChip, type Chip } from './chip.js';
import { buildCircuit, marginC, windowSchema } from './circuit.js';
import { ENDS, type End } from './part.js';
import { allSettings, byEnd, namedSetting, nominalSetting, type Setting } from './setting.js';
import { checkNetwork, tsCheckSchema } from './ts-check.js';

const tsDesignRequestSchema = z.strictObject({
  charger: chargerNameSchema,
  ...tsNetworkSchema.pick({ ntc: true, resistorTolerancePct: true }).shape,
  window: windowSchema,
  aim: z
    .enum(['typical', 'worst-case'])
    .default('typical')
    .describe("Put the typical trips on the window's ends, or keep every corner inside it"),
  ...chipFields,
  setting: nominalSettingSchema.optional().describe('Default: the nearest to `window` that has a network'),
});

const resistorsSchema = z.object({ seriesOhms: z.number(), parallelOhms: z.number() });
const targetSchema = z.object({
  tempC: z.number(),
  ntcOhms: z.number(),
  thresholdVolts: z.number(),
  pinVolts: z.number().describe('With the E96 resistors'),
});

const tsDesignSchema = resistorsSchema
  .extend({
    e96: resistorsSchema.describe('The nearest standard values; a negligible series resistor is 0'),
    targets: z.object({ cold: targetSchema, hot: targetSchema }),
    check: tsCheckSchema.describe('The worst case with the E96 resistors'),
  })
  .meta({ id: 'TsDesign' });

type TsDesignRequest = z.infer<typeof tsDesignRequestSchema>;
type TsDesign = z.infer<typeof tsDesignSchema>;

/** Each pass moves a target in by this much more than it was out, so that E96 steps cannot stall the search. */
const OVERSHOOT_C = 0.02;
const MAX_PASSES = 200;

function designAt(
  request: TsDesignRequest,
  chip: Chip,
  setting: Setting,
  targetsC: Record<End, number>,
): TsDesign {
  const curve = thermistorCurve(request.ntc);
  const trips = byEnd((end) => ({
    ohms: curve.ohmsAt(targetsC[end]),
    volts: chip[end][setting[end]]!.volts.typ,
  }));
  const exact = solveTsResistors(chip.biasMicroamps.typ, trips.cold, trips.hot);
  const e96 = pickE96(exact, trips.hot.ohms);
  const built = { ...request, ...e96, setting: nominalSetting(chip, setting) };
  const { network, bands } = buildCircuit(chip.name, built);
  const unsure = ENDS.find((end) => !Object.values(bands[end][setting[end]]!).every(Number.isFinite));
  if (unsure)
    throw new InputError('window', `has no safe network: at its worst it never trips at the ${unsure} end`);

  const targets = byEnd((end) => ({
    tempC: targetsC[end],
    ntcOhms: trips[end].ohms,
    thresholdVolts: trips[end].volts,
    pinVolts: network.typicalVolts(targetsC[end]),
  }));
  return { ...exact, e96, targets, check: checkNetwork(built) };
}

function designFor(request: TsDesignRequest, chip: Chip, setting: Setting): TsDesign {
  const { window, aim } = request;
  const targetsC = { cold: window.minC, hot: window.maxC };
  for (let pass = 0; pass < MAX_PASSES && targetsC.cold < targetsC.hot; pass++) {
    const design = designAt(request, chip, setting, targetsC);
    if (aim === 'typical' || design.check.withinWindow) return design;
    // Half steps, since a band narrows as its target moves in.
    const inwardC = byEnd((end) => Math.max(0, -marginC(end, design.check[end], window)) / 2);
    if (inwardC.cold > 0) targetsC.cold += inwardC.cold + OVERSHOOT_C;
    if (inwardC.hot > 0) targetsC.hot -= inwardC.hot + OVERSHOOT_C;
  }
  throw new InputError('window', 'has no network: it is too narrow for the tolerances');
}

/** Rs and Rp for a window, their E96 picks, and the worst case with those. */
function designNetwork(request: TsDesignRequest): TsDesign {
  const { window } = request;
  const chip = resolveChip(request.charger, request);
  const distanceC = (setting: Setting) => {
    const nominal = nominalSetting(chip, setting);
    return nominal ? Math.abs(nominal.coldC - window.minC) + Math.abs(nominal.hotC - window.maxC) : 0;
  };
  const candidates = request.setting
    ? [namedSetting(chip, request.setting)]
    : allSettings(chip).sort((one, other) => distanceC(one) - distanceC(other));

  const refusals: InputError[] = [];
  for (const setting of candidates) {
    try {
      return designFor(request, chip, setting);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refusals.push(error);
    }
  }
  throw refusals[0]!;
}

export const tsDesign = calculator({
  summary: "The series and parallel resistors that give a charger's TS pin a wanted window",
  requestSchema: tsDesignRequestSchema,
  answerSchema: tsDesignSchema,
  run: designNetwork,
});
