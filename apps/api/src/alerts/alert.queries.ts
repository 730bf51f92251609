import { SEVERITIES, type Severity } from '#devices';
import { ALERT_STATUSES, type AlertFilter } from '#fleet';
import { ChoiceField, FlagField, NameField } from '../http/fields.js';
import { paged } from '../http/schemas.js';

const STATUSES = ['active', ...ALERT_STATUSES, 'all'];

class AlertScope {
  @NameField({ optional: true, description: 'Only those of this device' }) device?: string;
  @NameField({ optional: true, description: 'Only those of this profile and its devices' }) profile?: string;
  @NameField({ optional: true, description: "Only those of this group's devices" }) group?: string;
  @FlagField({ optional: true, description: 'Whether the alert belongs to no group' }) ungrouped?: boolean;
  @NameField({ optional: true, example: 'clock-offset', description: 'Only those of this type' })
  type?: string;
  @ChoiceField(SEVERITIES, { optional: true }) severity?: Severity;
  @FlagField({ optional: true, description: 'Whether it is snoozed now' }) snoozed?: boolean;
}

export class AlertQuery extends paged(AlertScope) {
  @ChoiceField(STATUSES, {
    optional: true,
    default: 'active',
    description: '`active` is open or acknowledged',
  })
  status: AlertFilter['status'] = 'active';
}

export class AlertExportQuery extends AlertScope {
  @ChoiceField(STATUSES, { optional: true, default: 'all', description: '`active` is open or acknowledged' })
  status: AlertFilter['status'] = 'all';
}
