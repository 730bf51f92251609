import { nameSchema, parseInput } from '#devices';
import { recordOptionsSchema, SAMPLE_FILE } from '#files';
import { mapPage, TelemetryService } from '#fleet';
import { Body, Controller, ForbiddenException, Param, Query, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { importNameSchema, replaceSchema } from '../files/import.views.js';
import { dryRunSchema, fileAnswerShape, storeFile, TakesFile } from '../files/upload.js';
import { MAX_ROWS, rowsOf } from '../http/body.js';
import { TimeField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { inlineSchema, PageQuery, pageSchema, spanOf } from '../http/schemas.js';
import { presentSample, sampleSchema } from './sample.views.js';

const telemetrySchema = z.object({
  samples: z
    .array(
      sampleSchema.extend({
        deviceTime: z
          .string()
          .optional()
          .describe(
            "The device's clock, in place of `offsetMs`: RFC 3339, DSMR's YYMMDDhhmmssX, or a DLMS date-time as hex",
          ),
      }),
    )
    .max(MAX_ROWS),
});

const ingestSchema = z
  .object({
    accepted: z.int(),
    duplicates: z.int(),
    overwritten: z
      .int()
      .optional()
      .describe('With `replace`: the accepted rows that changed a stored reading'),
    created: z.int().optional().describe('With `registerIn`: the devices that were new'),
    import: z.uuid().optional().describe("With `import`: the import's id, once it has changed anything"),
    ...fileAnswerShape,
  })
  .meta({ id: 'IngestResult' });

const jsonQuerySchema = dryRunSchema.extend({
  replace: replaceSchema,
  registerIn: nameSchema.optional().describe('Admin only: the profile that unknown devices join'),
  import: z
    .union([z.literal('new'), z.uuid()], 'must be `new`, or the id of an import')
    .optional()
    .describe('Admin only: `new` begins an import that can be undone, and its id adds to it'),
  importName: importNameSchema,
});
const uploadQuerySchema = recordOptionsSchema.omit({ profile: true }).extend(jsonQuerySchema.shape);
const zoneQuerySchema = z.object({ zone: recordOptionsSchema.shape.zone });

class SampleQuery extends PageQuery {
  @TimeField({ optional: true, description: 'Included' }) from?: string;
  @TimeField({ optional: true, description: 'Not included' }) to?: string;
}

@Controller()
export class TelemetryController {
  constructor(private readonly telemetry: TelemetryService) {}

  @Route('POST /v1/telemetry', {
    access: 'deliver',
    summary: 'Store samples',
    description:
      'Any mix of devices, in any order; 202 means committed. A sample is identified by device and `at`. Sent again, ' +
      'it is a duplicate; fields that were absent are filled in; another value for a stored field is a rejected row, ' +
      'unless an admin sends `replace=true`. ' +
      'A body that is not JSON is read as a file: CSV, TSV, JSON, JSON Lines or xlsx, gzipped or not.',
    returns: ingestSchema,
    status: 202,
  })
  @TakesFile(uploadQuerySchema, { schema: inlineSchema(telemetrySchema) })
  postTelemetry(
    @Who() caller: Caller,
    @Query() query: unknown,
    @Body() body: unknown,
    @Res({ passthrough: true }) reply: FastifyReply,
  ) {
    const {
      dryRun: dry,
      replace,
      registerIn,
      import: id,
      importName: name,
    } = parseInput(jsonQuerySchema, query);
    const [dryRun, overwrite] = [dry === 'true', replace === 'true'];
    if ((overwrite || (registerIn ?? id) !== undefined) && caller.key.role !== 'admin')
      throw new ForbiddenException(
        `\`replace\`, \`registerIn\` and \`import\` take a key of role admin, not ${caller.key.role}`,
      );
    const partOf = id === undefined ? undefined : { id: id === 'new' ? undefined : id, name };
    if (dryRun) reply.status(200);
    // A bad zone must not fail a JSON request that needs none. The rows that need one say so.
    const zone = zoneQuerySchema.safeParse(query).data?.zone;
    const store = (rows: unknown[]) =>
      this.telemetry.ingest(caller, rows, { dryRun, zone, overwrite, registerIn, import: partOf });
    return Buffer.isBuffer(body)
      ? storeFile(body, SAMPLE_FILE, parseInput(uploadQuerySchema, query), store)
      : store(rowsOf(body, 'samples'));
  }

  @Route('GET /v1/devices/:id/samples', {
    access: 'read',
    summary: "A device's samples, oldest first",
    returns: pageSchema(sampleSchema),
  })
  async listSamples(@Who() caller: Caller, @Param('id') id: string, @Query() query: SampleQuery) {
    return mapPage(await this.telemetry.list(caller, id, spanOf(query), query), (sample) =>
      presentSample(id, sample),
    );
  }
}
