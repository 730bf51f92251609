import { ALERT_STATUSES, alertSchema, AlertService, mapPage, presentAlert, type AlertFilter } from '#fleet';
import { Controller, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { ChoiceField, NameField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { DevicePageQuery, pageSchema } from '../http/schemas.js';

class AlertQuery extends DevicePageQuery {
  @NameField({ optional: true, example: 'clock-offset', description: 'Only those of this type' })
  type?: string;
  @ChoiceField(['active', ...ALERT_STATUSES, 'all'], {
    optional: true,
    default: 'active',
    description: '`active` is open or acknowledged',
  })
  status: AlertFilter['status'] = 'active';
}

@Controller()
export class AlertsController {
  constructor(private readonly alerts: AlertService) {}

  @Route('GET /v1/alerts', {
    access: 'read',
    summary: 'List alerts, newest first',
    returns: pageSchema(alertSchema),
  })
  async listAlerts(@Who() caller: Caller, @Query() query: AlertQuery) {
    return mapPage(await this.alerts.list(caller, query), presentAlert);
  }

  @Route('GET /v1/alerts/counts', {
    access: 'read',
    summary: 'Count the alerts that are not cleared, by type',
    returns: pageSchema(z.object({ type: z.string(), open: z.int(), acknowledged: z.int() })),
  })
  async countAlerts(@Who() caller: Caller) {
    return { items: await this.alerts.countActive(caller), next: null };
  }

  @Route('GET /v1/alerts/:id', { access: 'read', summary: 'Read an alert', returns: alertSchema })
  async getAlert(@Who() caller: Caller, @Param('id') id: string) {
    return presentAlert(await this.alerts.get(caller, id));
  }

  @Route('POST /v1/alerts/:id/acknowledge', {
    access: 'admin',
    summary: 'Mark an alert as seen',
    returns: alertSchema,
  })
  async acknowledgeAlert(@Who() caller: Caller, @Param('id') id: string) {
    return presentAlert(await this.alerts.acknowledge(caller, id));
  }

  @Route('POST /v1/alerts/:id/clear', {
    access: 'admin',
    summary: 'Clear an alert',
    description:
      'It opens again if its cause persists. Clearing `reference-step` says that the clock did move, and allows a shift.',
    returns: alertSchema,
  })
  async clearAlert(@Who() caller: Caller, @Param('id') id: string) {
    return presentAlert(await this.alerts.clear(caller, id));
  }
}
