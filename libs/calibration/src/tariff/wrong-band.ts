import { z } from 'zod';
import type { OffsetLine } from '../timekeeping/track.js';
import { HOUR_MS } from '../units.js';
import type { Schedule } from './schedule.js';

export const wrongBandSchema = z
  .object({
    seconds: z.number().describe('The time for which meters were in another band than the one in force'),
    kWh: z.number().describe('What the typical load draws in that time'),
    money: z.number().describe('What was charged too much, plus what was charged too little'),
    netMoney: z.number().describe('What was charged too much, minus what was charged too little'),
  })
  .meta({ id: 'WrongBand', description: 'An estimate of what was booked to the wrong band' });

export type WrongBand = z.infer<typeof wrongBandSchema>;

export const noWrongBand = (): WrongBand => ({ seconds: 0, kWh: 0, money: 0, netMoney: 0 });

/** Walks the true schedule and the meter's side by side, from one change in either to the next. */
function addLine(
  total: WrongBand,
  schedule: Schedule,
  { fromMs, toMs, fromOffsetMs, toOffsetMs }: OffsetLine,
): void {
  const meterFromMs = fromMs + fromOffsetMs;
  const pace = 1 + (toOffsetMs - fromOffsetMs) / (toMs - fromMs);
  let due = schedule(fromMs);
  let booked = schedule(meterFromMs);
  for (let atMs = fromMs; atMs < toMs;) {
    const bookedEndMs = pace > 0 ? fromMs + (booked.endMs - meterFromMs) / pace : Infinity;
    const endMs = Math.min(toMs, due.endMs, bookedEndMs);
    if (booked.band !== due.band) {
      const kWh = (due.loadKw * (endMs - atMs)) / HOUR_MS;
      const overcharge = kWh * (booked.band.pricePerKwh - due.band.pricePerKwh);
      total.seconds += (endMs - atMs) / 1000;
      total.kWh += kWh;
      total.money += Math.abs(overcharge);
      total.netMoney += overcharge;
    }
    if (endMs === due.endMs) due = schedule(due.endMs);
    if (endMs === bookedEndMs) booked = schedule(booked.endMs);
    atMs = endMs;
  }
}

/** What a meter whose offset follows `lines` books to another band than the one in force. Exact for any offset. */
export function wrongBand(schedule: Schedule, lines: readonly OffsetLine[]): WrongBand {
  const total = noWrongBand();
  for (const line of lines) addLine(total, schedule, line);
  return total;
}
