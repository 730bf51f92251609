import { InputError } from '#calibration';
import { parseInput } from '#devices';
import {
  DEVICE_FILE,
  filePreviewSchema,
  RecordFile,
  recordOptionsSchema,
  requireSettled,
  SAMPLE_FILE,
  TooLargeError,
  type Batch,
} from '#files';
import { DeviceService, LOG, ProfileService, TelemetryService, type Log } from '#fleet';
import { Body, Controller, Inject, Query, StreamableFile } from '@nestjs/common';
import { ApiProduces } from '@nestjs/swagger';
import { Readable } from 'node:stream';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { MAX_ROWS } from '../http/body.js';
import { Route } from '../http/route.js';
import { rejectedSchema } from '../http/schemas.js';
import { remarksOn, requireFile } from './file-body.js';
import { importNameSchema, replaceSchema } from './import.views.js';
import { fileAnswerShape, placeShape, TakesFile } from './upload.js';

const MAX_UNPACKED_BYTES = 256 * 2 ** 20;
const MAX_FILE_ROWS = 5_000_000;
/** A batch keeps its rows' cells, to quote the rejected ones. */
const BATCH_CELLS = 500_000;
const NDJSON = 'application/x-ndjson';

const importQuerySchema = recordOptionsSchema.extend({
  kind: z.enum(['samples', 'devices']).default('samples').describe('What the rows are'),
  profile: z
    .string()
    .optional()
    .describe('Registers the unknown devices of samples; stands in for a column of devices'),
  replace: replaceSchema,
  importName: importNameSchema,
});

export const rejectedFileRowsSchema = z.array(
  z
    .object({ ...rejectedSchema.element.shape, ...placeShape, cells: z.array(z.string()) })
    .meta({ id: 'RejectedFileRow' }),
);

const outcomeSchema = z
  .object({
    rows: z.int().describe('That have been read'),
    accepted: z.int().describe('Samples'),
    duplicates: z.int().describe('Samples that were stored already'),
    overwritten: z.int().describe('Accepted samples that changed a stored reading'),
    created: z.int().describe('Devices'),
    updated: z.int().describe('Devices'),
    rejectedRows: z.int().describe('In all batches'),
    rejected: rejectedFileRowsSchema.describe('Of the latest batch alone'),
    import: z.uuid().optional().describe('The id to undo it by, once samples have been stored'),
  })
  .meta({ id: 'ImportOutcome' });

const progressSchema = outcomeSchema
  .extend({
    state: z.enum(['running', 'done', 'failed']).describe('Batches before a failure stay stored'),
    fraction: z.number().describe('Of the file that has been read, from 0 to 1'),
    error: z.string().optional().describe('Why it failed'),
    ignoredFields: fileAnswerShape.ignoredFields,
    notes: fileAnswerShape.notes,
  })
  .meta({ id: 'ImportProgress' });

const importPreviewSchema = z.object({
  preview: filePreviewSchema,
  outcome: outcomeSchema.nullable().describe('Of the first 10,000 rows; null while there are questions'),
  complete: z.boolean().describe('Those were all the rows'),
});

type ImportQuery = z.infer<typeof importQuerySchema>;
type Outcome = z.infer<typeof outcomeSchema>;

const NOTHING = {
  rows: 0,
  accepted: 0,
  duplicates: 0,
  overwritten: 0,
  created: 0,
  updated: 0,
  rejectedRows: 0,
};

@Controller()
export class ImportsController {
  constructor(
    private readonly telemetry: TelemetryService,
    private readonly devices: DeviceService,
    private readonly profiles: ProfileService,
    @Inject(LOG) private readonly log: Log,
  ) {}

  @Route('POST /v1/imports/preview', {
    access: 'admin',
    summary: 'Show how a file would be imported',
    description:
      'Stores nothing. What the file leaves open comes as questions, each with the option that settles it.',
    returns: importPreviewSchema,
    jsonAs: 'file',
  })
  @TakesFile(importQuerySchema)
  async previewImport(
    @Who() caller: Caller,
    @Query() query: unknown,
    @Body() body: unknown,
  ): Promise<z.infer<typeof importPreviewSchema>> {
    const { file, options } = await this.open(caller, query, body);
    const preview = file.preview();
    if (preview.questions.length > 0) return { preview, outcome: null, complete: false };
    const batch = await file.firstBatch(MAX_ROWS);
    const outcome = await this.store(caller, options, batch, { dryRun: true });
    return { preview, outcome, complete: batch.isLast };
  }

  @Route('POST /v1/imports', {
    access: 'admin',
    summary: 'Import a long file of samples or devices',
    description:
      'Takes 16 MiB as sent, and with gzip 256 MiB and five million rows. The answer is a stream with a line of running ' +
      'totals for each batch that was committed, and its last line is `done` or `failed`. Sending a file again is harmless.',
    returns: progressSchema,
    orFile: true,
    jsonAs: 'file',
    lane: 'import',
  })
  @ApiProduces(NDJSON)
  @TakesFile(importQuerySchema)
  async importFile(
    @Who() caller: Caller,
    @Query() query: unknown,
    @Body() body: unknown,
  ): Promise<StreamableFile> {
    const { file, options } = await this.open(caller, query, body);
    requireSettled(file.questions);
    return new StreamableFile(Readable.from(this.run(caller, file, options), { objectMode: false }), {
      type: NDJSON,
    });
  }

  private async open(caller: Caller, query: unknown, body: unknown) {
    const options = parseInput(importQuerySchema, query);
    const { kind, profile } = options;
    if (profile !== undefined) await this.profiles.get(caller, profile);
    const fields = kind === 'samples' ? SAMPLE_FILE : DEVICE_FILE;
    return { options, file: await RecordFile.open(requireFile(body), fields, options, MAX_UNPACKED_BYTES) };
  }

  private async store(
    caller: Caller,
    { kind, profile, replace, importName: name }: ImportQuery,
    { records, locate }: Batch,
    { dryRun, id }: { dryRun?: boolean; id?: string },
  ): Promise<Outcome> {
    const { rejected, ...counts } = await (kind === 'devices'
      ? this.devices.register(caller, records, { dryRun })
      : this.telemetry.ingest(caller, records, {
          dryRun,
          registerIn: profile,
          overwrite: replace === 'true',
          import: { id, name },
        }));
    return {
      ...NOTHING,
      ...counts,
      rows: records.length,
      rejectedRows: rejected.length,
      rejected: locate(rejected),
    };
  }

  private async *run(caller: Caller, file: RecordFile, options: ImportQuery): AsyncGenerator<string> {
    const sums = { ...NOTHING };
    let id: string | undefined;
    const line = (news: Pick<z.infer<typeof progressSchema>, 'state' | 'rejected' | 'error'>) =>
      `${JSON.stringify({ ...sums, import: id, fraction: news.state === 'done' ? 1 : file.fraction, ...remarksOn(file), ...news })}\n`;
    try {
      for await (const batch of file.batches(Math.min(MAX_ROWS, Math.ceil(BATCH_CELLS / file.columns)))) {
        if (sums.rows >= MAX_FILE_ROWS)
          throw new TooLargeError(`The file has more than ${MAX_FILE_ROWS} rows: use "trimtab import"`);
        const outcome = await this.store(caller, options, batch, { id });
        id = outcome.import;
        for (const count of Object.keys(sums) as (keyof typeof sums)[]) sums[count] += outcome[count];
        yield line({ state: batch.isLast ? 'done' : 'running', rejected: outcome.rejected });
      }
    } catch (error) {
      const isFilesFault = error instanceof InputError || error instanceof TooLargeError;
      if (!isFilesFault) this.log.error({ err: error }, 'An import failed');
      yield line({
        state: 'failed',
        rejected: [],
        error: isFilesFault ? error.message : 'The service failed: send the file again',
      });
    }
  }
}
