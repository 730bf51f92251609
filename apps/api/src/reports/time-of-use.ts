// The time-of-use report as it stands now, made while the client waits.
import type { Standing, Tariff } from '#calibration';
import type { ReportRequest } from '#fleet';
import {
  addMeter,
  judgeMeters,
  noFindings,
  worstFirst,
  type MeterReport,
  type Terms,
  type TimeOfUseReport,
} from '#reports';
import { meterTable } from './meter-table.js';
import { seriesOf, type Source } from './source.js';

const USUAL_DAYS = 30;

interface TimeOfUseRequest extends ReportRequest {
  zone: string;
  tariff?: Tariff;
  /** These narrow the list of meters, and not the totals. */
  standings: readonly Standing[];
}

/** Refuses a bad request at once, and reads the meters, in order of id, only as the batches are asked for. */
async function survey(source: Source, request: TimeOfUseRequest) {
  const { period, deviceIds } = await source.reports.devices(source.caller, request, USUAL_DAYS);
  const { zone, profile, group, tariff } = request;
  const terms: Terms = { ...period, zone, profile, group, tariff };
  const findings = noFindings(terms);
  async function* listed(): AsyncGenerator<MeterReport[]> {
    for await (const batch of seriesOf(source, deviceIds, period)) {
      const judged = await source.pool.run(source.asker, judgeMeters, batch, terms);
      for (const meter of judged) addMeter(findings, meter);
      yield judged.map(({ report }) => report).filter(({ standing }) => request.standings.includes(standing));
    }
  }
  return { findings, batches: listed() };
}

export async function timeOfUseTable(source: Source, request: TimeOfUseRequest) {
  const { findings, batches } = await survey(source, request);
  return meterTable(findings, batches);
}

/** Totals over every meter, and the worst `limit` of them. */
export async function timeOfUseReport(
  source: Source,
  request: TimeOfUseRequest,
  limit: number,
): Promise<TimeOfUseReport> {
  const { findings, batches } = await survey(source, request);
  const meters: MeterReport[] = [];
  let omitted = 0;
  for await (const batch of batches) {
    meters.push(...batch);
    omitted += meters.sort(worstFirst).splice(limit).length;
  }
  return { ...findings, meters, omitted };
}
