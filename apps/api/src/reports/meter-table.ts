import { noWrongBand, type WrongBand } from '#calibration';
import type { CsvValue } from '#files';
import { meterReportSchema, rounded, type Findings, type MeterReport } from '#reports';

const METER_COLUMNS = Object.keys(meterReportSchema.omit({ tariff: true, cause: true }).shape);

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
  { from, to, tariff }: Findings,
  batches: AsyncIterable<MeterReport[]>,
): [columns: string[], pages: AsyncIterable<Record<string, CsvValue>[]>] {
  const nothing = { coveredDays: 0, withTrimtab: noWrongBand(), withoutTrimtab: noWrongBand() };
  const tariffColumns = tariff ? [...Object.keys(tariffCells(nothing)), 'currency'] : [];
  const shared = { from, to, currency: tariff?.given.currency };
  async function* pages() {
    for await (const batch of batches)
      yield batch.map(({ tariff: cost, ...meter }) => ({
        ...meter,
        ...shared,
        ...(cost && tariffCells(cost)),
      }));
  }
  // A new column goes last, so that released ones keep their places.
  return [[...METER_COLUMNS, 'from', 'to', ...tariffColumns, 'cause'], pages()];
}
