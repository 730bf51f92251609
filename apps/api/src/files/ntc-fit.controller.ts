import {
  curveErrors,
  fitThermistor,
  steinhartHartCurve,
  thermistorFitSchema,
  thermistorPointSchema,
  type ThermistorFit,
} from '#calibration';
import { parseInput } from '#devices';
import { filePreviewSchema, readRtFile, requireSettled, rtOptionsSchema, type RtFile } from '#files';
import { Body, Controller, Query } from '@nestjs/common';
import { z } from 'zod';
import { MAX_ROWS } from '../http/body.js';
import { Route } from '../http/route.js';
import { inlineSchema } from '../http/schemas.js';
import { rejectedFileRowsSchema } from './imports.controller.js';
import { dryRunSchema, notesSchema, TakesFile } from './upload.js';

/** Vendors' tables fit to a few tenths of a degree. */
const SUSPECT_ERROR_C = 2;

const querySchema = rtOptionsSchema.extend(dryRunSchema.shape);
const pointsSchema = z.strictObject({
  points: z.array(z.strictObject(thermistorPointSchema.shape)).max(MAX_ROWS),
});

const answerSchema = z.union([
  thermistorFitSchema
    .extend({
      rejected: rejectedFileRowsSchema.optional().describe('Rows that were left out'),
      notes: notesSchema,
    })
    .meta({ id: 'NtcFit' }),
  z.object({ preview: filePreviewSchema }).describe('Of a dry run'),
]);

function worstLineNote({ steinhartHart, maxErrorC }: ThermistorFit, points: RtFile['points']): string[] {
  if (maxErrorC < SUSPECT_ERROR_C) return [];
  const { residualsC } = curveErrors(steinhartHartCurve(steinhartHart), points);
  const { line } = points[residualsC.findIndex((errorC) => Math.abs(errorC) === maxErrorC)]!;
  return [`Line ${line} lies ${maxErrorC.toFixed(1)} C from the fit: look for a misprint or a wrong unit`];
}

@Controller()
export class NtcFitController {
  @Route('POST /v1/tools/ntc-fit', {
    access: 'any-key',
    summary: "Fit R25, beta and Steinhart-Hart to a thermistor's table",
    description:
      'The body is an R-T table or a log as the vendor or user saved it, or the points as JSON. ' +
      'The fields for `map` and `unit` are `temperature` and `resistance`.',
    returns: answerSchema,
  })
  @TakesFile(querySchema, { schema: inlineSchema(pointsSchema) })
  async fitNtc(@Query() query: unknown, @Body() body: unknown): Promise<z.infer<typeof answerSchema>> {
    if (!Buffer.isBuffer(body)) return fitThermistor(parseInput(pointsSchema, body).points);
    const options = parseInput(querySchema, query);
    const { points, rejected, preview } = await readRtFile(body, options);
    if (options.dryRun === 'true') return { preview };
    requireSettled(preview.questions);
    const fit = fitThermistor(points);
    const notes = [...preview.notes, ...worstLineNote(fit, points)];
    return { ...fit, ...(rejected.length > 0 && { rejected }), ...(notes.length > 0 && { notes }) };
  }
}
