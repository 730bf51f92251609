import { curvesOf } from '#control';
import { formatTime, READINGS, type TimedReadings } from '#devices';
import { ExportService, mapInSlices, presentAlert, type NamedUpdate, type StoredRecord } from '#fleet';
import { Controller, Query } from '@nestjs/common';
import { Who, type Caller } from '../auth/caller.js';
import { NameField, TimeField } from '../http/fields.js';
import { Route } from '../http/route.js';
import { spanOf } from '../http/schemas.js';
import { presentSample } from '../telemetry/sample.views.js';
import { presentUpdateRecord } from '../updates/update.views.js';
import { csvDownload } from './download.js';

class OneDeviceQuery {
  @NameField({ optional: true, description: 'Only those of this device' }) device?: string;
}

class DevicesQuery extends OneDeviceQuery {
  @NameField({ optional: true }) profile?: string;
  @NameField({ optional: true }) group?: string;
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

@Controller()
export class ExportsController {
  constructor(private readonly exports: ExportService) {}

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
  async exportUpdates(@Who() caller: Caller, @Query() query: OneDeviceQuery) {
    const rows = mapped(await this.exports.updates(caller, query.device), (updates) =>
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
    summary: 'Alerts as CSV, cleared ones included',
    returns: 'text/csv',
  })
  async exportAlerts(@Who() caller: Caller, @Query() query: OneDeviceQuery) {
    const rows = mapped(await this.exports.alerts(caller, query.device), (alerts) =>
      alerts.map(presentAlert),
    );
    return csvDownload(
      'alerts',
      ['id', 'device', 'profile', 'type', 'status', 'message', 'openedAt', 'clearedAt'],
      rows,
    );
  }
}
