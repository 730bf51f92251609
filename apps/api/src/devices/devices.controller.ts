import { curvesOf, curvesSchema } from '#control';
import { parseInput } from '#devices';
import { DEVICE_FILE, recordOptionsSchema } from '#files';
import { DeviceService } from '#fleet';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { getSchemaPath } from '@nestjs/swagger';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { dryRunSchema, fileAnswerShape, storeFile, TakesFile } from '../files/upload.js';
import { rowsOf } from '../http/body.js';
import { Route } from '../http/route.js';
import { pageSchema } from '../http/schemas.js';
import { DeviceQuery } from './device.queries.js';
import { deviceDetailSchema, deviceSchema, presentDetail, presentDevice } from './device.views.js';

const jsonQuerySchema = z.object({
  existing: z.enum(['update', 'keep']).default('update').describe('What to do with a device that exists'),
  ...dryRunSchema.shape,
});

const uploadQuerySchema = recordOptionsSchema
  .omit({ zone: true, dateOrder: true, repeatedHour: true, start: true, device: true })
  .extend(jsonQuerySchema.shape);

const devicePageSchema = pageSchema(deviceSchema).extend({
  total: z.int().optional().describe('How many devices meet the filters, if `count` asks for it'),
  totalIsExact: z.boolean().optional().describe('False if a search or a label finds more than `total`'),
});

@Controller()
export class DevicesController {
  constructor(private readonly devices: DeviceService) {}

  @Route('POST /v1/devices', {
    access: 'admin',
    summary: 'Register devices, or update them',
    description:
      'For a device that exists, an absent field or member of `factory` stays as it is, and null removes it. ' +
      'A body that is not JSON is read as a file: CSV, TSV, JSON Lines or xlsx, gzipped or not.',
    returns: z.object({ created: z.int(), updated: z.int(), ...fileAnswerShape }),
  })
  @TakesFile(uploadQuerySchema, { schema: { $ref: getSchemaPath('NewDevices') } })
  registerDevices(@Who() caller: Caller, @Query() query: unknown, @Body() body: unknown) {
    const { dryRun, existing } = parseInput(jsonQuerySchema, query);
    const store = (rows: unknown[]) =>
      this.devices.register(caller, rows, { dryRun: dryRun === 'true', keepExisting: existing === 'keep' });
    return Buffer.isBuffer(body)
      ? storeFile(body, DEVICE_FILE, parseInput(uploadQuerySchema, query), store)
      : store(rowsOf(body, 'devices'));
  }

  @Route('GET /v1/devices', {
    access: 'read',
    summary: 'Search, filter and sort devices',
    returns: devicePageSchema,
  })
  async listDevices(@Who() caller: Caller, @Query() query: DeviceQuery) {
    const page = await this.devices.list(caller, query, query, query.count);
    return { ...page, items: page.items.map(presentDevice) };
  }

  @Route('GET /v1/devices/:id', { access: 'read', summary: 'Read a device', returns: deviceDetailSchema })
  async getDevice(@Who() caller: Caller, @Param('id') id: string) {
    return presentDetail(await this.devices.get(caller, id));
  }

  @Route('GET /v1/devices/:id/calibration', {
    access: 'read',
    summary: "A device's curves, at its newest sample's time",
    returns: curvesSchema,
  })
  async getCalibration(@Who() caller: Caller, @Param('id') id: string) {
    return curvesOf(await this.devices.record(caller, id));
  }

  @Route('DELETE /v1/devices/:id', {
    access: 'admin',
    summary: 'Delete a device with its samples, updates and alerts',
  })
  deleteDevice(@Who() caller: Caller, @Param('id') id: string) {
    return this.devices.delete(caller, id);
  }
}
