import { NotFoundError } from '../common/errors.js';
import { keyAfter, pageOf, textKey, type Page, type PageRequest } from '../common/paging.js';
import { SigningSecret } from '../entities/signing-secret.entity.js';
import { andIf, sql, type Sql } from '../sql/sql.js';
import { TenantRepository } from '../sql/transaction.js';

/** A secret as it may be shown. */
export interface CountedSecret extends Pick<SigningSecret, 'generation' | 'createdAtMs' | 'retiredAtMs'> {
  devices: number;
  waiting: number;
}

export interface Holder {
  device: string;
  generation: number;
  /** It is not registered, or its profile does not sign. */
  waiting: boolean;
}

export class SigningRepository extends TenantRepository {
  /** Oldest first. */
  secrets(): Promise<SigningSecret[]> {
    return this.tx.entities(
      SigningSecret,
      sql`SELECT * FROM signing_secrets WHERE tenant_id = ${this.tenantId} ORDER BY generation`,
    );
  }

  /** `generation` is as a path gives it. The lock keeps devices from being moved to a secret while it is retired. */
  async get(generation: string, lock = false): Promise<SigningSecret> {
    const [secret] = /^[1-9]\d{0,8}$/.test(generation)
      ? await this.tx.entities(
          SigningSecret,
          sql`SELECT * FROM signing_secrets WHERE tenant_id = ${this.tenantId} AND generation = ${generation}
              ${lock ? sql`FOR NO KEY UPDATE` : sql``}`,
        )
      : [];
    if (!secret) throw new NotFoundError('signing secret', generation);
    return secret;
  }

  // A secret's times are the database's own, because they are compared with the times of registration.
  async insert(generation: number, secret: Buffer): Promise<SigningSecret> {
    const [made] = await this.tx.entities(
      SigningSecret,
      sql`INSERT INTO signing_secrets (tenant_id, generation, secret, created_at)
          VALUES (${this.tenantId}, ${generation}, ${secret}, now()) RETURNING *`,
    );
    return made!;
  }

  async retire(generation: number): Promise<void> {
    await this.tx.run(sql`
      UPDATE signing_secrets SET secret = NULL, retired_at = now()
      WHERE tenant_id = ${this.tenantId} AND generation = ${generation}`);
  }

  /** Newest first. It reads every device that is signed for. */
  async counted(): Promise<CountedSecret[]> {
    await this.tx.allowLongStatements();
    const secrets = await this.secrets();
    if (secrets.length === 0) return [];
    const counts = await this.tx.rows<Pick<CountedSecret, 'generation' | 'devices' | 'waiting'>>(sql`
      SELECT generation, count(*) FILTER (WHERE NOT waiting) AS devices, count(*) FILTER (WHERE waiting) AS waiting
      FROM (${this.signedFor()} UNION ALL ${this.waiting()}) holders GROUP BY generation`);
    return secrets.toReversed().map(({ generation, createdAtMs, retiredAtMs }) => {
      const { devices = 0, waiting = 0 } = counts.find((count) => count.generation === generation) ?? {};
      return { generation, createdAtMs, retiredAtMs, devices, waiting };
    });
  }

  /** By id. */
  async holders(generation: number, page: PageRequest): Promise<Page<Holder>> {
    const after = keyAfter(page, textKey);
    const firstOf = (holders: Sql) => sql`
      (SELECT * FROM (${holders}) holders WHERE generation = ${generation} ${andIf(after, sql`device > ${after}`)}
       ORDER BY device LIMIT ${page.limit + 1})`;
    // Few may be left on an old generation, and then a page reads the whole fleet.
    await this.tx.allowLongStatements();
    const holders = await this.tx.rows<Holder>(
      sql`${firstOf(this.signedFor())} UNION ALL ${firstOf(this.waiting())} ORDER BY device LIMIT ${page.limit + 1}`,
    );
    return pageOf(holders, page, (holder) => holder.device);
  }

  /** The generation of each id that has one, registered or not. */
  async generations(names: readonly string[]): Promise<Map<string, number>> {
    const rows = await this.tx.rows<{ name: string; generation: number | null }>(sql`
      SELECT wanted.name, coalesce(${this.recorded(sql`wanted.name`)},
        (SELECT ${this.atRegistration()} FROM devices d WHERE tenant_id = ${this.tenantId} AND name = wanted.name)) AS generation
      FROM unnest(${names}::text[]) wanted (name)`);
    return new Map(rows.flatMap(({ name, generation }) => (generation === null ? [] : [[name, generation]])));
  }

  /** Takes the ids to hold keys of `generation`, except those that are signed for or are waiting with another key. */
  async noteIssued(names: readonly string[], generation: number): Promise<void> {
    await this.tx.run(sql`
      ${this.record(sql`SELECT name, ${generation}::int4, false FROM unnest(${names}::text[]) wanted (name)
                        WHERE NOT ${this.isSignedFor(sql`wanted.name`)}`)}
      WHERE key_holders.was_deleted`);
  }

  async noteHeld(names: readonly string[], generation: number): Promise<void> {
    await this.tx.run(
      this.record(sql`SELECT name, ${generation}::int4, false FROM unnest(${names}::text[]) name`),
    );
  }

  /** For devices that are about to be deleted: a meter that is registered again still has its key. */
  async noteDeleted(deviceIds: readonly number[]): Promise<void> {
    await this.tx.run(
      this.record(sql`
        SELECT * FROM (
          SELECT d.name, coalesce(${this.recorded(sql`d.name`)},
            CASE WHEN ${this.profileSigns()} THEN ${this.atRegistration()} END) AS generation, true
          FROM unnest(${deviceIds}::int4[]) wanted (id),
            LATERAL (SELECT * FROM devices WHERE tenant_id = ${this.tenantId} AND id = wanted.id LIMIT 1) d) leaving
        WHERE generation IS NOT NULL`),
    );
  }

  /** Rows are written in order of name, against deadlock. */
  private record(rows: Sql): Sql {
    return sql`
      INSERT INTO key_holders (tenant_id, name, generation, was_deleted)
      SELECT ${this.tenantId}, * FROM (${rows}) given ORDER BY name
      ON CONFLICT (tenant_id, name) DO UPDATE SET generation = excluded.generation, was_deleted = excluded.was_deleted`;
  }

  private recorded(name: Sql): Sql {
    return sql`(SELECT generation FROM key_holders WHERE tenant_id = ${this.tenantId} AND name = ${name})`;
  }

  /**
   * What device `d` is taken to hold if nothing is recorded: the newest secret in use when it was registered, or else the
   * first one made afterwards. No later rotation or retirement changes the answer.
   */
  private atRegistration(): Sql {
    return sql`(
      SELECT coalesce(max(s.generation) FILTER (WHERE s.created_at <= d.created_at), min(s.generation))
      FROM signing_secrets s WHERE s.tenant_id = ${this.tenantId} AND (s.retired_at IS NULL OR s.retired_at > d.created_at))`;
  }

  private profileSigns(): Sql {
    return sql`d.profile_id = ANY(ARRAY(
      SELECT id FROM profiles WHERE tenant_id = ${this.tenantId} AND settings -> 'frames' ->> 'format' = 'signed'))`;
  }

  private isSignedFor(name: Sql): Sql {
    return sql`coalesce(
      (SELECT ${this.profileSigns()} FROM devices d WHERE d.tenant_id = ${this.tenantId} AND d.name = ${name}), false)`;
  }

  private signedFor(): Sql {
    return sql`
      SELECT d.name AS device, coalesce(${this.recorded(sql`d.name`)}, ${this.atRegistration()}) AS generation, false AS waiting
      FROM devices d WHERE d.tenant_id = ${this.tenantId} AND ${this.profileSigns()}`;
  }

  private waiting(): Sql {
    return sql`
      SELECT h.name AS device, h.generation, true AS waiting FROM key_holders h
      WHERE h.tenant_id = ${this.tenantId} AND NOT h.was_deleted AND NOT ${this.isSignedFor(sql`h.name`)}`;
  }
}
