import { factorySchema, parseDataTimeMs, timeSchema } from '#devices';
import { CorrectionService, mapPage } from '#fleet';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { deviceDetailSchema, presentDetail } from '../devices/device.views.js';
import { importSchema, presentImport } from '../files/import.views.js';
import { Route } from '../http/route.js';
import { PageQuery, pageSchema, spanOf } from '../http/schemas.js';

/** Strict, since a misspelt bound would delete more than was meant. */
const spanSchema = z.strictObject({
  from: timeSchema.optional().describe('Included. Without it, from the first sample.'),
  to: timeSchema.optional().describe('Not included. Without it, to the last sample.'),
  dryRun: z.enum(['true', 'false']).optional().describe('Give the answer, but change nothing'),
});

const replacementSchema = z
  .strictObject({
    at: timeSchema.describe('Samples and acks from this time on are those of the new hardware'),
    factory: factorySchema.nullish().describe("The new hardware's. None of the old one's carries over."),
  })
  .meta({ id: 'Replacement' });

@Controller()
export class CorrectionsController {
  constructor(private readonly corrections: CorrectionService) {}

  @Route('DELETE /v1/devices/:id/samples', {
    access: 'admin',
    summary: "Delete some or all of a device's samples",
    description: 'The device and its profile are fitted again without them. Its updates stay on record.',
    returns: z.object({
      deleted: z.int(),
      note: z.string().optional().describe('Present if retention had deleted some of them already'),
    }),
  })
  deleteSamples(
    @Who() caller: Caller,
    @Param('id') id: string,
    @Query({ schema: spanSchema }) query: z.infer<typeof spanSchema>,
  ) {
    return this.corrections.deleteSamples(caller, id, spanOf(query), query.dryRun === 'true');
  }

  @Route('POST /v1/devices/:id/replace', {
    access: 'admin',
    summary: 'Say that other hardware has this id from a time on',
    description:
      'Its crystal, sensor, charger and delivery start afresh. The earlier samples and updates stay for the reports. ' +
      'It takes the place of any replacement at or after `at`.',
    returns: deviceDetailSchema,
  })
  async replaceDevice(
    @Who() caller: Caller,
    @Param('id') id: string,
    @Body({ schema: replacementSchema }) { at, factory }: z.infer<typeof replacementSchema>,
  ) {
    return presentDetail(
      await this.corrections.replaceHardware(caller, id, parseDataTimeMs(at, Date.now()), factory ?? {}),
    );
  }

  @Route('POST /v1/devices/:id/replace/undo', {
    access: 'admin',
    summary: "Take back a device's latest replacement",
    returns: deviceDetailSchema,
  })
  async undoReplacement(@Who() caller: Caller, @Param('id') id: string) {
    return presentDetail(await this.corrections.undoReplacement(caller, id));
  }

  @Route('GET /v1/imports', {
    access: 'read',
    summary: 'Imports of samples, newest first',
    returns: pageSchema(importSchema),
  })
  async listImports(@Who() caller: Caller, @Query() query: PageQuery) {
    return mapPage(await this.corrections.listImports(caller, query), presentImport);
  }

  @Route('POST /v1/imports/:id/undo', {
    access: 'admin',
    summary: 'Take back all that an import brought',
    description:
      'Its readings are deleted, and those that it overwrote come back. A device that it registered is deleted if ' +
      'nothing else has made use of it. Asking again is harmless, and finishes an undo that was cut short.',
    returns: importSchema,
  })
  async undoImport(@Who() caller: Caller, @Param('id') id: string) {
    return presentImport(await this.corrections.undoImport(caller, id));
  }
}
