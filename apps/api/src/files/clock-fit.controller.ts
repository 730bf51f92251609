import { logFitSchema } from '#control';
import { parseInput } from '#devices';
import { filePreviewSchema } from '#files';
import { Body, Controller, Query } from '@nestjs/common';
import { z } from 'zod';
import { Asking, type Asker } from '../heavy/asker.js';
import { ThreadPool } from '../heavy/pool.js';
import { Route } from '../http/route.js';
import { clockFitOptionsSchema, fitClockFile, MAX_LISTED_REJECTIONS, MAX_ROWS } from './clock-fit.js';
import { requireFile } from './file-body.js';
import { rejectedFileRowsSchema } from './imports.controller.js';
import { dryRunSchema, fileAnswerShape, TakesFile } from './upload.js';

const querySchema = clockFitOptionsSchema.extend(dryRunSchema.shape);

const answerSchema = z.union([
  logFitSchema
    .extend({
      header: z.string().describe('`rtc` and `sensor` as a C header'),
      deviceIds: z.array(z.string()).describe("All the file's devices"),
      rows: z.object({ accepted: z.int(), duplicates: z.int(), rejected: z.int() }),
      rejected: rejectedFileRowsSchema.describe(`The first ${MAX_LISTED_REJECTIONS}`),
      ignoredFields: fileAnswerShape.ignoredFields,
      notes: fileAnswerShape.notes,
    })
    .meta({ id: 'ClockFit' }),
  z.object({ preview: filePreviewSchema }).describe('Of a dry run'),
]);

@Controller()
export class ClockFitController {
  constructor(private readonly pool: ThreadPool) {}

  @Route('POST /v1/tools/clock-fit', {
    access: 'any-key',
    summary: "Fit a clock's log, and give its curve and trim",
    description:
      `The body is a file of up to ${MAX_ROWS} samples. It may count elapsed time, and needs no device column. ` +
      'Its devices are fitted as one profile, by the same controller as stored ones.',
    returns: answerSchema,
    jsonAs: 'file',
  })
  @TakesFile(querySchema)
  fitClockLog(@Asking() asker: Asker, @Query() query: unknown, @Body() body: unknown) {
    const { dryRun, ...options } = parseInput(querySchema, query);
    return this.pool.answer(asker, fitClockFile, requireFile(body), options, dryRun === 'true');
  }
}
