import { curvesOf } from '#control';
import { formatTime, READINGS, type TimedReadings } from '#devices';
import {
  ExportService,
  mapInSlices,
  presentAlert,
  type ListedDevice,
  type NamedUpdate,
  type StoredRecord,
} from '#fleet';
import { Controller, Query } from '@nestjs/common';
import { AlertExportQuery } from '../alerts/alert.queries.js';
import { Who, type Caller } from '../auth/caller.js';
import { DeviceScope } from '../devices/device.queries.js';
import { presentDevice } from '../devices/device.views.js';
import { NameField, TimeField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { spanOf } from '../http/schemas.js';
import { presentSample } from '../telemetry/sample.views.js';
import { UpdateScope } from '../updates/update.queries.js';
import { presentUpdateRecord } from '../updates/update.views.js';
import { csvDownload } from './download.js';

class DevicesQuery extends DeviceScope {
  @NameField({ optional: true, description: 'Only those of this device, whatever the other filters say' })
  device?: string;
}

class SamplesQuery extends DevicesQuery {
  @TimeField({ optional: true, description: 'Included' }) from?: string;
  @TimeField({ optional: true, description: 'Not included' }) to?: string;
}

async function* mapped<Page, Row>(
  pages: AsyncIterable<Page>,
  rowsOf: (page: Page) => Row[] | Promise<Row[]>,
) {
  for await (const page of pages) yield rowsOf(page);
}

function sampleRow(device: string, sample: TimedReadings) {
  return {
    ...presentSample(device, sample),
    registers: sample.registers && JSON.stringify(sample.registers),
  };
}

function calibrationRows(record: StoredRecord) {
  const { rtc, sensor } = curvesOf(record);
  const about = {
    device: record.device.name,
    profile: record.profile.name,
    at: formatTime(record.state.newestAtMs),
  };
  return rtc.curve.map((point, i) => ({
    ...about,
    ...sensor?.curve[i],
    sensorMethod: sensor?.method,
    method: rtc.method,
    ...point,
  }));
}

function updateRow(update: NamedUpdate) {
  const { device, config, shiftMs } = update;
  return { ...presentUpdateRecord(update, device), ...config.rtc, shiftMs, config: JSON.stringify(config) };
}

function alertRow(named: Parameters<typeof presentAlert>[0]) {
  const { notes, ...alert } = presentAlert(named);
  const lines = notes.map(({ at, actor, actorName, text }) => `${at} ${actorName ?? actor}: ${text}`);
  return { ...alert, notes: lines.join('\n') };
}

const DEVICE_COLUMNS = [
  ...[
    'id',
    'name',
    'labels',
    'profile',
    'group',
    'factory.errorPpm',
    'factory.tempC',
    'factory.correctionPpm',
  ],
  ...['standing', 'offsetMs', 'rateSPerDay', 'rateSigmaSPerDay', 'newestSampleAt', 'hold', 'alerts'],
];

function deviceRow(listed: ListedDevice) {
  const { id, name, labels, profile, group, factory, standing, clock, newestSampleAt, hold, alerts } =
    presentDevice(listed);
  return {
    ...{ id, name, profile, group, standing, newestSampleAt, hold, ...clock },
    labels: labels.join(', '),
    alerts: alerts.join(', '),
    'factory.errorPpm': factory.errorPpm,
    'factory.tempC': factory.tempC,
    'factory.correctionPpm': factory.correctionPpm,
  };
}

@Controller()
export class ExportsController {
  constructor(private readonly exports: ExportService) {}

  @Route('GET /v1/exports/devices', {
    access: 'read',
    summary: 'The list of devices as CSV, which can be edited and imported again',
    returns: 'text/csv',
  })
  exportDevices(@Who() caller: Caller, @Query() query: DeviceScope) {
    const rows = mapped(this.exports.devices(caller, query), (devices) => mapInSlices(devices, deviceRow));
    return csvDownload('devices', DEVICE_COLUMNS, rows);
  }

  @Route('GET /v1/exports/samples', {
    access: 'read',
    summary: 'Samples as CSV, which imports again unchanged',
    returns: 'text/csv',
  })
  async exportSamples(@Who() caller: Caller, @Query() query: SamplesQuery) {
    const pages = await this.exports.samples(caller, query, spanOf(query));
    const rows = mapped(pages, ({ device, samples }) =>
      mapInSlices(samples, (sample) => sampleRow(device, sample)),
    );
    return csvDownload('samples', ['device', 'at', ...READINGS], rows);
  }

  @Route('GET /v1/exports/calibrations', {
    access: 'read',
    summary: "Devices' curves as CSV, a row for each device and temperature",
    returns: 'text/csv',
  })
  async exportCalibrations(@Who() caller: Caller, @Query() query: DevicesQuery) {
    const rows = mapped(await this.exports.records(caller, query), async (records) =>
      (await mapInSlices(records, calibrationRows)).flat(),
    );
    return csvDownload(
      'calibrations',
      ['device', 'profile', 'at', 'method', 'tempC', 'errorPpm', 'sigmaPpm', 'sensorMethod', 'adc', 'sigmaC'],
      rows,
    );
  }

  @Route('GET /v1/exports/updates', {
    access: 'read',
    summary: 'The history of updates as CSV',
    returns: 'text/csv',
  })
  async exportUpdates(@Who() caller: Caller, @Query() query: UpdateScope) {
    const rows = mapped(await this.exports.updates(caller, query), (updates) =>
      mapInSlices(updates, updateRow),
    );
    const what = [
      'id',
      'device',
      'version',
      'kind',
      'part',
      'mode',
      'correctionPpm',
      'shiftMs',
      'reason',
    ] as const;
    const fate = [
      'state',
      'inDoubt',
      'createdAt',
      'plannedAt',
      'appliedAt',
      'failedAttempts',
      'failure',
    ] as const;
    return csvDownload('updates', [...what, ...fate, 'verdict', 'verdictReason', 'config'], rows);
  }

  @Route('GET /v1/exports/alerts', {
    access: 'read',
    summary: 'Alerts as CSV, cleared ones included unless `status` is given',
    returns: 'text/csv',
  })
  async exportAlerts(@Who() caller: Caller, @Query() query: AlertExportQuery) {
    const rows = mapped(await this.exports.alerts(caller, query), (alerts) => alerts.map(alertRow));
    return csvDownload(
      'alerts',
      [
        'id',
        'device',
        'profile',
        'type',
        'status',
        'message',
        'openedAt',
        'clearedAt',
        'severity',
        'group',
        'advice',
        'snoozedUntil',
        'notes',
      ],
      rows,
    );
  }
}
