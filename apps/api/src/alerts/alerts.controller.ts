import { ALERT_KINDS, parseTimeMs, SEVERITIES } from '#devices';
import { alertSchema, AlertService, mapPage, presentAlert } from '#fleet';
import { Body, Controller, Param, Query } from '@nestjs/common';
import { z } from 'zod';
import { Who, type Caller } from '../auth/caller.js';
import { IdsField, NoteField, TimeField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { bulkResultSchema, pageSchema } from '../http/schemas.js';
import { AlertQuery } from './alert.queries.js';

class AlertSelection {
  @IdsField({ description: 'An id that cannot be acted on is rejected, and costs no other' }) ids!: unknown[];
  @NoteField({ optional: true, description: 'Kept with each alert, and in the audit log' }) note?: string;
}

class AlertSnooze extends AlertSelection {
  @TimeField({ optional: true, nullable: true, description: 'Without it, the alerts are open again at once' })
  until?: string | null;
}

const causeSchema = z
  .object({
    type: z.string(),
    profile: z.string().nullable().describe('Null if the alerts share a group'),
    group: z.string().nullable().describe('Null if the alerts share a profile'),
    ungrouped: z.boolean().describe('To list exactly these alerts, add `ungrouped=true` if this is true'),
    alerts: z.int(),
    open: z.int().describe('Those that are neither acknowledged nor cleared'),
    newest: alertSchema,
  })
  .meta({ id: 'AlertCause' });

const CLEARING =
  'An alert opens again if its cause persists. Clearing `reference-step` says that the clock did move, and allows a shift.';

const bulk = (summary: string, description?: string) =>
  ({ access: 'operate', summary, description, returns: bulkResultSchema }) as const;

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
    returns: pageSchema(
      z.object({ type: z.string(), severity: z.enum(SEVERITIES), open: z.int(), acknowledged: z.int() }),
    ),
  })
  async countAlerts(@Who() caller: Caller) {
    const counts = await this.alerts.countActive(caller);
    return { items: counts.map((row) => ({ ...row, severity: ALERT_KINDS[row.type].severity })), next: null };
  }

  @Route('GET /v1/alerts/causes', {
    access: 'read',
    lane: 'report',
    summary: 'One item for all the alerts that probably have one cause, the most severe first',
    description:
      'Those are the alerts of one type in one profile. For the types that a gateway or a head-end causes, they are those in one group.',
    returns: pageSchema(causeSchema),
  })
  async listAlertCauses(@Who() caller: Caller, @Query() query: AlertQuery) {
    return mapPage(await this.alerts.causes(caller, query), (cause) => ({
      ...cause,
      ungrouped: cause.group === null && ALERT_KINDS[cause.type].sharedByGroup === true,
      newest: presentAlert(cause.newest),
    }));
  }

  @Route('POST /v1/alerts/acknowledge', bulk('Mark alerts as seen'))
  acknowledgeAlerts(@Who() caller: Caller, @Body() { ids, note }: AlertSelection) {
    return this.alerts.handleMany(caller, ids, { action: 'acknowledge', note });
  }

  @Route('POST /v1/alerts/snooze', bulk('Acknowledge alerts until a time, when they are open again'))
  snoozeAlerts(@Who() caller: Caller, @Body() { ids, note, until }: AlertSnooze) {
    const untilMs = until == null ? null : parseTimeMs(until, 'until');
    return this.alerts.handleMany(caller, ids, { action: 'snooze', untilMs, note });
  }

  @Route('POST /v1/alerts/note', bulk('Add a note to alerts'))
  noteAlerts(@Who() caller: Caller, @Body() { ids, note }: AlertSelection) {
    return this.alerts.handleMany(caller, ids, { action: 'note', note });
  }

  @Route('POST /v1/alerts/clear', bulk('Clear alerts', CLEARING))
  clearAlerts(@Who() caller: Caller, @Body() { ids, note }: AlertSelection) {
    return this.alerts.handleMany(caller, ids, { action: 'clear', note });
  }

  @Route('GET /v1/alerts/:id', { access: 'read', summary: 'Read an alert', returns: alertSchema })
  async getAlert(@Who() caller: Caller, @Param('id') id: string) {
    return presentAlert(await this.alerts.get(caller, id));
  }

  @Route('POST /v1/alerts/:id/acknowledge', {
    access: 'operate',
    summary: 'Mark an alert as seen',
    returns: alertSchema,
  })
  async acknowledgeAlert(@Who() caller: Caller, @Param('id') id: string) {
    return presentAlert(await this.alerts.handleOne(caller, id, { action: 'acknowledge' }));
  }

  @Route('POST /v1/alerts/:id/clear', {
    access: 'operate',
    summary: 'Clear an alert',
    description: CLEARING,
    returns: alertSchema,
  })
  async clearAlert(@Who() caller: Caller, @Param('id') id: string) {
    return presentAlert(await this.alerts.handleOne(caller, id, { action: 'clear' }));
  }
}
