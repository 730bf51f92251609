import {
  compactDesignSchema,
  compactForms,
  compactFormsSchema,
  degreesIn,
  errorSpanPpm,
  parabolaSchema,
  temperatureRangeShape,
  TUNING_FORK,
  unitCrystalSchema,
  unitErrorPpm,
} from '#calibration';
import { z } from 'zod';
import { calculator } from '../../calculator.js';
import { sheetOf } from '../../clock/sheet.js';
import { rtcSectionSchema, type PpmByTemperature } from '../part.js';
import { firstStepPpm } from '../reach.js';
import { rtcPart } from '../registry.js';
import { withRtcPart } from '../settings.js';
import { sectionCorrection, tableSection } from '../trim.js';
import { fixedTrimSchema } from './measured-trim.js';

const curvature = {
  curvaturePpmPerC2: parabolaSchema.shape.curvaturePpmPerC2
    .unwrap()
    .optional()
    .describe(
      `${TUNING_FORK.curvaturePpmPerC2} unless given, or 0 on a part that compensates temperature itself`,
    ),
};
const overTemperatureRequestSchema = withRtcPart({
  crystal: unitCrystalSchema.extend(curvature).meta({ id: 'UnitCrystal' }).prefault({}),
  ...temperatureRangeShape,
});
const compactRequestSchema = withRtcPart({
  ...compactDesignSchema.shape,
  crystal: parabolaSchema.extend(curvature).prefault({}),
});

const outcome = {
  maxErrorPpm: z.number().describe('The size of the largest net rate in the range'),
  curve: z
    .array(z.object({ tempC: z.number(), errorPpm: z.number(), netPpm: z.number() }))
    .describe('At every whole degree'),
};
const rangeTrimSchema = fixedTrimSchema.extend(outcome);
const tableTrimSchema = z.object({
  rtc: rtcSectionSchema,
  saturated: z.boolean().describe('Somewhere in the range the table is more than a step from what is needed'),
  ...outcome,
});

type Request = z.infer<typeof overTemperatureRequestSchema>;

function crystalOf<Crystal extends { curvaturePpmPerC2?: number }>(request: {
  part: string;
  crystal: Crystal;
}) {
  return { ...request.crystal, curvaturePpmPerC2: sheetOf(request).curvaturePpmPerC2 };
}

function curveUnder(request: Request, correctionPpmAt: PpmByTemperature) {
  const crystal = crystalOf(request);
  return degreesIn(request).map((tempC) => {
    const errorPpm = unitErrorPpm(crystal, tempC);
    return { tempC, errorPpm, netPpm: errorPpm + correctionPpmAt(tempC) };
  });
}

/** ST AN2604, section 3: the one trim that leaves as much error above zero as below. */
function rangeTrim(request: Request): z.infer<typeof rangeTrimSchema> {
  const part = rtcPart(request.part, request.trim);
  const { lowestPpm, highestPpm } = errorSpanPpm(crystalOf(request), request);
  const trim = part.fixed(-(lowestPpm + highestPpm) / 2, request);
  return {
    ...trim,
    ...part.timing?.(request),
    maxErrorPpm: Math.max(
      Math.abs(lowestPpm + trim.correctionPpm),
      Math.abs(highestPpm + trim.correctionPpm),
    ),
    curve: curveUnder(request, () => trim.correctionPpm),
  };
}

/** Microchip AN1155's look-up table for any part: what an update would hold for a crystal that is known. */
function tableTrim(request: Request): z.infer<typeof tableTrimSchema> {
  const crystal = crystalOf(request);
  const rtc = tableSection(request, (tempC) => -unitErrorPpm(crystal, tempC));
  const curve = curveUnder(request, sectionCorrection(rtc));
  const stepPpm = firstStepPpm(rtcPart(request.part, request.trim), 1, request);
  return {
    rtc,
    saturated: curve.some(({ tempC, netPpm }) => Number.isInteger(tempC) && Math.abs(netPpm) > stepPpm),
    maxErrorPpm: Math.max(...curve.map(({ netPpm }) => Math.abs(netPpm))),
    curve,
  };
}

/** The compact forms, in the part's own steps of speed-up. */
function compactTrim(request: z.infer<typeof compactRequestSchema>): z.infer<typeof compactFormsSchema> {
  const part = rtcPart(request.part, request.trim);
  const stepPpm = firstStepPpm(part, 1, request);
  // What a table reaches from zero, which on a part with a prescaler is less than the part can.
  const reachPpm = sectionCorrection(tableSection(request, (tempC) => (tempC < 0 ? Infinity : 0)))(-1);
  return compactForms(
    { ...request, crystal: crystalOf(request) },
    { stepPpm, mostSteps: Math.round(reachPpm / stepPpm) },
  );
}

export const rtcRangeTrim = calculator({
  summary: 'The best single trim over a range of temperature',
  requestSchema: overTemperatureRequestSchema,
  answerSchema: rangeTrimSchema,
  run: rangeTrim,
});

export const rtcTable = calculator({
  summary: 'The table of trims by temperature for a known crystal',
  requestSchema: overTemperatureRequestSchema,
  answerSchema: tableTrimSchema,
  run: tableTrim,
});

export const rtcCompact = calculator({
  summary: 'A half table and three integer formulas for small firmware, each with its largest error',
  requestSchema: compactRequestSchema,
  answerSchema: compactFormsSchema,
  run: compactTrim,
});
