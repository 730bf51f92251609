import { curvesSchema } from '#control';
import { mapPage, UpdateService } from '#fleet';
import { Controller, Param, Query } from '@nestjs/common';
import { Who, type Caller } from '../auth/caller.js';
import { Route } from '../http/route.js';
import { pageSchema } from '../http/schemas.js';
import { UpdateQuery } from './update.queries.js';
import { presentUpdateRecord, updateRecordSchema } from './update.views.js';

@Controller()
export class UpdatesController {
  constructor(private readonly updates: UpdateService) {}

  @Route('GET /v1/updates', {
    access: 'read',
    summary: 'The history of updates, newest first',
    returns: pageSchema(updateRecordSchema),
  })
  async listUpdates(@Who() caller: Caller, @Query() query: UpdateQuery) {
    return mapPage(await this.updates.list(caller, query), (update) =>
      presentUpdateRecord(update, update.device),
    );
  }

  @Route('GET /v1/updates/:id', {
    access: 'read',
    summary: 'An update, with the calibration that led to it',
    returns: updateRecordSchema.extend({ calibration: curvesSchema }),
  })
  async getUpdate(@Who() caller: Caller, @Param('id') id: string) {
    const { update, calibration } = await this.updates.get(caller, id);
    return { ...presentUpdateRecord(update, update.device), calibration };
  }

  @Route('POST /v1/updates/:id/approve', {
    access: 'admin',
    summary: 'Approve an update that awaits it',
    returns: updateRecordSchema,
  })
  async approveUpdate(@Who() caller: Caller, @Param('id') id: string) {
    const update = await this.updates.approve(caller, id);
    return presentUpdateRecord(update, update.device);
  }
}
