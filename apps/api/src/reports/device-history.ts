import type { Period } from '#calibration';
import { NotFoundError } from '#fleet';
import { historyOf } from '#reports';
import { seriesOf, type Source } from './source.js';

/** Longer than most devices' data; a longer history has to be asked for. */
const USUAL_DAYS = 3 * 365;

export async function deviceHistory(source: Source, name: string, wanted: Partial<Period>, points: number) {
  const { deviceIds, period } = await source.reports.devices(
    source.caller,
    { ...wanted, device: name },
    USUAL_DAYS,
  );
  for await (const [series] of seriesOf(source, deviceIds, period))
    if (series) return source.pool.answer(source.asker, historyOf, series, period, points);
  throw new NotFoundError('device', name);
}
