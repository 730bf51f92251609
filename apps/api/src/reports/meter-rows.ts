import { noWrongBand, type WrongBand } from '#calibration';
import type { CsvValue } from '#files';
import { rounded } from './meter.js';
import { meterReportSchema, type MeterReport } from './schemas.js';
import { isoTime } from './source.js';
import { listedMeters, type Survey, type TimeOfUseRequest } from './time-of-use.js';

const METER_COLUMNS = Object.keys(meterReportSchema.omit({ tariff: true }).shape);

// The names say that the figures are estimates, since a spreadsheet has no room for the assumptions.
function tariffCells({
  coveredDays,
  withTrimtab,
  withoutTrimtab,
}: NonNullable<MeterReport['tariff']>): Record<string, number> {
  const cells = (suffix: string, { seconds, kWh, money, netMoney }: WrongBand) => ({
    [`estimatedWrongSeconds${suffix}`]: rounded(seconds),
    [`estimatedWrongKwh${suffix}`]: rounded(kWh, 6),
    [`estimatedWrongMoney${suffix}`]: rounded(money, 6),
    [`estimatedNetMoney${suffix}`]: rounded(netMoney, 6),
  });
  return {
    coveredDays: rounded(coveredDays),
    ...cells('', withTrimtab),
    ...cells('WithoutTrimtab', withoutTrimtab),
  };
}

/** The report as a table with one row a meter. */
export function meterTable(
  { period, batches }: Survey,
  request: TimeOfUseRequest,
): [columns: string[], pages: AsyncIterable<Record<string, CsvValue>[]>] {
  const nothing = { coveredDays: 0, withTrimtab: noWrongBand(), withoutTrimtab: noWrongBand() };
  const tariffColumns = request.tariff ? [...Object.keys(tariffCells(nothing)), 'currency'] : [];
  const shared = {
    from: isoTime(period.fromMs),
    to: isoTime(period.toMs),
    currency: request.tariff?.currency,
  };
  async function* pages() {
    for await (const batch of batches)
      yield listedMeters(batch, request).map(({ tariff, ...meter }) => ({
        ...meter,
        ...shared,
        ...(tariff && tariffCells(tariff)),
      }));
  }
  return [[...METER_COLUMNS, 'from', 'to', ...tariffColumns], pages()];
}
