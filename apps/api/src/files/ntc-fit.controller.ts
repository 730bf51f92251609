import { InputError, thermistorFitSchema } from '#calibration';
import { parseInput } from '#devices';
import { filePreviewSchema, rtOptionsSchema } from '#files';
import { Body, Controller, Query } from '@nestjs/common';
import { z } from 'zod';
import { Asking, type Asker } from '../heavy/asker.js';
import { ThreadPool } from '../heavy/pool.js';
import { UnparsedJson } from '../http/body.js';
import { Route } from '../http/route.js';
import { inlineSchema } from '../http/schemas.js';
import { rejectedFileRowsSchema } from './imports.controller.js';
import { fitNtcFile, fitNtcPoints, pointsSchema } from './ntc-fit.js';
import { dryRunSchema, notesSchema, TakesFile } from './upload.js';

const querySchema = rtOptionsSchema.extend(dryRunSchema.shape);

const answerSchema = z.union([
  thermistorFitSchema
    .extend({
      rejected: rejectedFileRowsSchema.optional().describe('Rows that were left out'),
      notes: notesSchema,
    })
    .meta({ id: 'NtcFit' }),
  z.object({ preview: filePreviewSchema }).describe('Of a dry run'),
]);

@Controller()
export class NtcFitController {
  constructor(private readonly pool: ThreadPool) {}

  @Route('POST /v1/tools/ntc-fit', {
    access: 'any-key',
    summary: "Fit R25, beta and Steinhart-Hart to a thermistor's table",
    description:
      'The body is an R-T table or a log as the vendor or user saved it, or the points as JSON. ' +
      'The fields for `map` and `unit` are `temperature` and `resistance`.',
    returns: answerSchema,
    jsonAs: 'bytes',
  })
  @TakesFile(querySchema, { schema: inlineSchema(pointsSchema) })
  fitNtc(@Asking() asker: Asker, @Query() query: unknown, @Body() body: unknown) {
    if (body instanceof UnparsedJson) return this.pool.answer(asker, fitNtcPoints, body.json);
    if (!Buffer.isBuffer(body)) throw new InputError('body', 'is required');
    const { dryRun, ...options } = parseInput(querySchema, query);
    return this.pool.answer(asker, fitNtcFile, body, options, dryRun === 'true');
  }
}
