import { OBSTACLES } from '#control';
import { deviceConfigSchema } from '#devices';
import { DeviceService } from '#fleet';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { IdsField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { bulkResultSchema, DryRunQuery } from '../http/schemas.js';
import { deviceDetailSchema, presentDetail } from './device.views.js';

const previewSchema = z
  .object({
    worthSending: z.boolean().describe('It improves enough on what is in force or already due'),
    obstacle: z.enum(OBSTACLES).nullable().describe('What keeps it back, if it is worth sending'),
    update: deviceConfigSchema
      .extend({ shiftMs: z.number() })
      .nullable()
      .describe('Null while there is nothing to go by'),
    reason: z.string(),
  })
  .meta({ id: 'Preview' });

class DeviceSelection {
  @IdsField({ description: 'An id that cannot be acted on is rejected, and costs no other' }) ids!: unknown[];
}

@Controller()
export class DeviceControlsController {
  constructor(private readonly devices: DeviceService) {}

  @Route('GET /v1/devices/:id/preview', {
    access: 'read',
    summary: 'What would be sent now, and why; it changes nothing',
    returns: previewSchema,
  })
  async previewUpdate(@Who() caller: Caller, @Param('id') id: string) {
    const { proposal, obstacle = null, best } = await this.devices.preview(caller, id);
    return {
      worthSending: proposal !== undefined,
      obstacle,
      update: best ? { ...best.config, shiftMs: best.shiftMs } : null,
      reason: best?.reason ?? 'There is no data to go by yet.',
    };
  }

  @Route('POST /v1/devices/pin', {
    access: 'operate',
    summary: 'Keep several devices in their present state',
    returns: bulkResultSchema,
  })
  pinDevices(@Who() caller: Caller, @Body() { ids }: DeviceSelection) {
    return this.devices.commandMany(caller, ids, 'pin');
  }

  @Route('POST /v1/devices/release', {
    access: 'admin',
    summary: 'Let several held or pinned devices have updates again',
    returns: bulkResultSchema,
  })
  releaseDevices(@Who() caller: Caller, @Body() { ids }: DeviceSelection) {
    return this.devices.commandMany(caller, ids, 'release');
  }

  @Route('POST /v1/devices/delete', {
    access: 'admin',
    summary: 'Delete several devices with their samples, updates and alerts',
    returns: bulkResultSchema,
  })
  deleteDevices(@Who() caller: Caller, @Body() { ids }: DeviceSelection) {
    return this.devices.deleteMany(caller, ids);
  }

  @Route('POST /v1/devices/:id/pin', {
    access: 'operate',
    summary: 'Keep a device in its present state',
    returns: deviceDetailSchema,
  })
  async pinDevice(@Who() caller: Caller, @Param('id') id: string) {
    return presentDetail(await this.devices.command(caller, id, 'pin'));
  }

  @Route('POST /v1/devices/:id/rollback', {
    access: 'admin',
    summary: "Undo a device's last update, and hold it",
    returns: deviceDetailSchema,
  })
  async rollBackDevice(@Who() caller: Caller, @Param('id') id: string) {
    return presentDetail(await this.devices.command(caller, id, 'rollBack'));
  }

  @Route('POST /v1/devices/:id/release', {
    access: 'admin',
    summary: 'Let a held or pinned device have updates again',
    returns: deviceDetailSchema,
  })
  async releaseDevice(@Who() caller: Caller, @Param('id') id: string) {
    return presentDetail(await this.devices.command(caller, id, 'release'));
  }

  @Route('POST /v1/devices/:id/charger/approve', {
    access: 'admin',
    summary: "Approve the setting that widens a device's charging window",
    returns: deviceDetailSchema,
  })
  async approveCharger(@Who() caller: Caller, @Param('id') id: string) {
    return presentDetail(await this.devices.command(caller, id, 'approveCharger'));
  }

  @Route('POST /v1/profiles/:name/charger/approve', {
    access: 'admin',
    summary: "Approve every wider charging window that a profile's devices wait for",
    returns: z.object({ approved: z.int() }),
  })
  async approveChargers(
    @Who() caller: Caller,
    @Param('name') name: string,
    @Query() { dryRun }: DryRunQuery,
  ) {
    return { approved: await this.devices.approveChargers(caller, name, dryRun) };
  }
}
