import { DAY_MS } from '#calibration';
import { z } from 'zod';
import { arrayOf } from '../sql/arrays.js';
import { epochMs, sql, timestamp, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';
import { keyAfter, pageOf, type Page, type PageRequest } from '../common/paging.js';
import { packSamples, unpackSamples, unpackSpan, type PackedSpan, type TimedReadings } from '#devices';

/** A day of quarter-hours fits in one block, and rewriting one stays cheap however often a device reports. */
export const BLOCK_SAMPLES = 128;

/** A stored block, or the samples that are to go into one. They are in order of time. */
export interface Block {
  deviceId: number;
  untilMs: number;
  samples: TimedReadings[];
}

/** `fromMs` is included and `toMs` is not. */
interface Span {
  deviceId: number;
  fromMs?: number;
  toMs?: number;
}

export const endOfDayMs = (atMs: number) => (Math.floor(atMs / DAY_MS) + 1) * DAY_MS - 1;

export class SampleRepository extends TenantRepository {
  /**
   * Adds each block's samples to the end of its day, unread, and gives the blocks for which that did not work: the day
   * has samples as late or later, or no room. Either way the day is locked. Key order keeps requests from deadlocking.
   */
  async append(blocks: readonly Block[]): Promise<Set<Block>> {
    const refused = await this.tx.rows<{ place: number }>(sql`
      WITH given AS (${this.rowsOf(blocks)}), appended AS (
        ${this.insertGiven()} count = stored.count + excluded.count, last_at = excluded.last_at,
          samples = stored.samples || excluded.samples
        WHERE stored.last_at < excluded.first_at AND stored.count + excluded.count <= ${BLOCK_SAMPLES}
        RETURNING device_id, until)
      SELECT place FROM given WHERE (device_id, until) NOT IN (SELECT * FROM appended)`);
    return new Set(refused.map(({ place }) => blocks[place - 1]!));
  }

  /** The blocks that these times belong to, in key order. `append` must have locked their days. */
  async blocksFor(keys: readonly { deviceId: number; atMs: number }[]): Promise<Block[]> {
    const own = sql`FROM sample_blocks WHERE tenant_id = ${this.tenantId} AND device_id = wanted.device_id`;
    const rows = await this.tx.rows<Omit<Block, 'samples'> & { samples: Buffer }>(sql`
      SELECT device_id AS "deviceId", ${epochMs(sql`until`)} AS "untilMs", (SELECT samples ${own} AND until = wanted.until)
      FROM (
        SELECT DISTINCT device_id, (SELECT until ${own} AND until >= wanted.at ORDER BY until LIMIT 1)
        FROM unnest(${arrayOf('int4', keys, (key) => key.deviceId)}, ${arrayOf('timestamptz', keys, (key) => key.atMs)})
          AS wanted (device_id, at)) wanted
      ORDER BY device_id, until`);
    return rows.map((row) => ({ ...row, samples: unpackSamples(row.samples) }));
  }

  /** Writes back blocks from `blocksFor`, splitting those that have grown too large. */
  async rewrite(blocks: readonly Block[]): Promise<void> {
    const parts = blocks.flatMap(({ deviceId, untilMs, samples }) =>
      Array.from({ length: Math.ceil(samples.length / BLOCK_SAMPLES) }, (_, i) => {
        const part = samples.slice(i * BLOCK_SAMPLES, (i + 1) * BLOCK_SAMPLES);
        const last = part.at(-1)!;
        return { deviceId, untilMs: last === samples.at(-1) ? untilMs : last.atMs, samples: part };
      }),
    );
    if (parts.length === 0) return;
    await this.tx.run(sql`
      WITH given AS (${this.rowsOf(parts)}) ${this.insertGiven()}
        (first_at, last_at, count, samples) = (excluded.first_at, excluded.last_at, excluded.count, excluded.samples)`);
  }

  /** The first `limit` samples of each span, oldest first, for spans in turn until about `limitAll` are read. */
  async read(spans: readonly Span[], limit: number, limitAll = limit): Promise<TimedReadings[][]> {
    return (await this.readPacked(spans, limit, limitAll)).map((span) =>
      unpackSpan(span, (sample) => sample).slice(0, limit),
    );
  }

  /** The blocks that hold what `read` gives. */
  async readPacked(spans: readonly Span[], limit: number, limitAll: number): Promise<PackedSpan[]> {
    const bounds = spans.map(({ fromMs = -Infinity, toMs = Infinity }) => ({ fromMs, toMs }));
    // OFFSET 0 makes the subscripts plain columns, which row-level security allows as index conditions.
    const runs = await this.tx.rows<{ samples: Buffer | null }>(sql`
      WITH RECURSIVE runs (i, total, samples) AS (
        SELECT 0, 0::int8, NULL::bytea
        UNION ALL
        SELECT i + 1, total + coalesce(run.count, 0), run.samples FROM runs, LATERAL (
          SELECT (${arrayOf('int4', spans, (span) => span.deviceId)})[i + 1] AS device_id,
            (${arrayOf('timestamptz', bounds, ({ fromMs }) => fromMs)})[i + 1] AS from_at,
            (${arrayOf('timestamptz', bounds, ({ toMs }) => endOfDayMs(toMs))})[i + 1] AS to_at OFFSET 0) span, LATERAL (
          SELECT sum(count) AS count, string_agg(samples, '' ORDER BY until) AS samples FROM (
            SELECT until, count, samples, sum(count) OVER (ORDER BY until ROWS UNBOUNDED PRECEDING) - count AS earlier
            FROM sample_blocks WHERE tenant_id = ${this.tenantId} AND device_id = span.device_id
              AND until BETWEEN span.from_at AND span.to_at ORDER BY until LIMIT ${limit + 1}) block
          WHERE earlier < ${limit + BLOCK_SAMPLES}) run
        WHERE i < ${spans.length} AND total < ${limitAll})
      SELECT samples FROM runs WHERE i > 0 ORDER BY i`);
    return runs.map(({ samples }, i) => ({ ...bounds[i]!, bytes: samples ?? new Uint8Array() }));
  }

  async list(
    deviceId: number,
    { fromMs = -Infinity, toMs }: Omit<Span, 'deviceId'>,
    page: PageRequest,
  ): Promise<Page<TimedReadings>> {
    const afterMs = keyAfter(page, z.int().min(0).max(1e14)) ?? -Infinity;
    const [samples] = await this.read(
      [{ deviceId, fromMs: Math.max(fromMs, afterMs + 1), toMs }],
      page.limit + 1,
    );
    return pageOf(samples!, page, (sample) => sample.atMs);
  }

  /** The time of each device's oldest sample, or null if it has none. */
  async firstTimesMs(deviceIds: readonly number[]): Promise<(number | null)[]> {
    const rows = await this.tx.rows<{ atMs: number | null }>(sql`
      SELECT (SELECT ${epochMs(sql`first_at`)} FROM sample_blocks
        WHERE tenant_id = ${this.tenantId} AND device_id = wanted.id ORDER BY until LIMIT 1) AS "atMs"
      FROM unnest(${deviceIds}::int4[]) WITH ORDINALITY wanted (id, place) ORDER BY place`);
    return rows.map((row) => row.atMs);
  }

  /** Deletes the days that ended before `beforeMs`; by default, all. */
  async deleteOf(deviceIds: readonly number[], beforeMs = Infinity): Promise<void> {
    await this.tx.run(sql`
      DELETE FROM sample_blocks WHERE tenant_id = ${this.tenantId} AND device_id = ANY(${deviceIds})
        AND until < ${timestamp(beforeMs)}`);
  }

  private rowsOf(blocks: readonly Block[]): Sql {
    return sql`SELECT * FROM unnest(
        ${arrayOf('int4', blocks, (block) => block.deviceId)},
        ${arrayOf('timestamptz', blocks, (block) => block.untilMs)},
        ${arrayOf('timestamptz', blocks, (block) => block.samples[0]!.atMs)},
        ${arrayOf('timestamptz', blocks, (block) => block.samples.at(-1)!.atMs)},
        ${arrayOf('int4', blocks, (block) => block.samples.length)},
        ${arrayOf('bytea', blocks, (block) => packSamples(block.samples))})
      WITH ORDINALITY AS given (device_id, until, first_at, last_at, count, samples, place)`;
  }

  private insertGiven(): Sql {
    return sql`INSERT INTO sample_blocks AS stored (tenant_id, device_id, until, first_at, last_at, count, samples)
      SELECT ${this.tenantId}, device_id, until, first_at, last_at, count, samples FROM given
      ON CONFLICT (tenant_id, device_id, until) DO UPDATE SET`;
  }
}
