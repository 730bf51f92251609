import { DAY_MS, groupBy, type Period } from '#calibration';
import { unpackSamples } from '#devices';
import { arrayOf } from '../sql/arrays.js';
import { epochMs, sql, timestamp } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import { endOfDayMs, SampleRepository, type Block } from './sample.repository.js';

type Day = Pick<Block, 'deviceId' | 'untilMs'>;

/** Takes single samples out of their blocks. Whole days are rewritten, since a day's last block must reach to its end. */
export class SampleRemoval extends TenantRepository {
  private readonly own = sql`FROM sample_blocks WHERE tenant_id = ${this.tenantId} AND device_id = wanted.device_id`;

  /** Gives each of the days that has samples to `edit`, as one block, and stores the samples that come back. */
  async editDays(days: readonly Day[], edit: (day: Block) => Block['samples']): Promise<void> {
    const wanted = sql`unnest(${arrayOf('int4', days, (day) => day.deviceId)},
      ${arrayOf('timestamptz', days, (day) => day.untilMs)}, ${arrayOf('timestamptz', days, (day) => day.untilMs - DAY_MS)})
      AS wanted (device_id, until, after)`;
    // The last block is the day's lock. Only the next statement sees all that its last holder wrote.
    await this.tx.run(
      sql`SELECT FROM ${wanted}, LATERAL (SELECT ${this.own} AND until = wanted.until FOR UPDATE) last`,
    );
    const blocks = await this.tx.rows<Day & { samples: Buffer }>(sql`
      WITH taken AS (
        DELETE FROM sample_blocks WHERE ctid = ANY(ARRAY(SELECT block.ctid FROM ${wanted},
          LATERAL (SELECT ctid ${this.own} AND until > wanted.after AND until <= wanted.until OFFSET 0) block))
        RETURNING *)
      SELECT device_id AS "deviceId", ${epochMs(sql`until`)} AS "untilMs", samples FROM taken ORDER BY device_id, until`);
    const byDay = groupBy(blocks, ({ deviceId, untilMs }) => `${deviceId} ${endOfDayMs(untilMs)}`);
    const edited = [...byDay.values()].map((parts) => {
      const samples = parts.flatMap((part) => unpackSamples(part.samples));
      const day = { deviceId: parts[0]!.deviceId, untilMs: endOfDayMs(parts[0]!.untilMs), samples };
      return { ...day, samples: edit(day) };
    });
    await new SampleRepository(this.tx).rewrite(edited);
  }

  /** Counts the deleted samples, and gives the times of the first and the last. */
  async deleteIn(deviceId: number, { fromMs, toMs }: Period) {
    const ends = [fromMs, toMs - 1].map(endOfDayMs);
    const [deleted] = await this.tx.rows<{ count: number; firstAtMs: number; lastAtMs: number }>(sql`
      WITH taken AS (
        DELETE FROM sample_blocks WHERE tenant_id = ${this.tenantId} AND device_id = ${deviceId}
          AND until > ${timestamp(ends[0]!)} AND until <= ${timestamp(ends[1]! - DAY_MS)} RETURNING count, first_at, last_at)
      SELECT coalesce(sum(count), 0) AS count, ${epochMs(sql`coalesce(min(first_at), 'infinity')`)} AS "firstAtMs",
        ${epochMs(sql`coalesce(max(last_at), '-infinity')`)} AS "lastAtMs" FROM taken`);
    const tally = deleted!;
    const days = [...new Set(ends)].filter(Number.isFinite).map((untilMs) => ({ deviceId, untilMs }));
    await this.editDays(days, ({ samples }) =>
      samples.filter(({ atMs }) => {
        if (atMs < fromMs || atMs >= toMs) return true;
        tally.count++;
        tally.firstAtMs = Math.min(tally.firstAtMs, atMs);
        tally.lastAtMs = Math.max(tally.lastAtMs, atMs);
        return false;
      }),
    );
    return tally;
  }

  /** For each device, the time of its newest sample before `fromMs`, and of its newest of all. */
  async around(spans: readonly { deviceId: number; fromMs: number }[]) {
    const rows = await this.tx.rows<{ samples: Buffer | null; newestAtMs: number | null }>(sql`
      SELECT (SELECT samples ${this.own} AND until <= wanted.until AND first_at < wanted.at ORDER BY until DESC LIMIT 1),
        (SELECT ${epochMs(sql`last_at`)} ${this.own} ORDER BY until DESC LIMIT 1) AS "newestAtMs"
      FROM unnest(${arrayOf('int4', spans, (span) => span.deviceId)}, ${arrayOf('timestamptz', spans, (span) => span.fromMs)},
        ${arrayOf('timestamptz', spans, (span) => endOfDayMs(span.fromMs))}) WITH ORDINALITY wanted (device_id, at, until, place)
      ORDER BY place`);
    return rows.map(({ samples, newestAtMs }, i) => {
      const before = samples && unpackSamples(samples).findLast(({ atMs }) => atMs < spans[i]!.fromMs);
      return { lastBeforeMs: before?.atMs ?? null, newestAtMs };
    });
  }
}
