// A login that could bypass row-level security takes on a role that cannot. FORCE ROW LEVEL SECURITY holds any other.
import type { DataSource, QueryRunner } from 'typeorm';

const SHARED_ROLE = 'trimtab_service';
/** For a login that may not take on the shared role, because another login made that. */
const OWN_ROLE = `'${SHARED_ROLE}_' || left(md5(current_user), 8)`;
/** Since Postgres 16, being a member is not enough for SET ROLE, and a role's maker is only a member. */
const HAS_SET_OPTION = `current_setting('server_version_num')::int4 >= 160000`;

interface Login {
  /** Quoted for SQL, as is `schema`. */
  name: string;
  schema: string;
  bypasses: boolean;
  ownRole: string;
  /** The role that it can take on, if there is one yet. */
  role: string | null;
}

async function readLogin(source: DataSource | QueryRunner): Promise<Login> {
  const logins = await source.manager.query<Login[]>(`
    SELECT quote_ident(rolname) AS name, quote_ident(current_schema()) AS schema, rolsuper OR rolbypassrls AS bypasses,
      ${OWN_ROLE} AS "ownRole",
      (SELECT min(rolname::text) FROM pg_roles WHERE rolname IN ('${SHARED_ROLE}', ${OWN_ROLE})
        AND pg_has_role(oid, CASE WHEN ${HAS_SET_OPTION} THEN 'SET' ELSE 'MEMBER' END)) AS role
    FROM pg_roles WHERE rolname = current_user`);
  return logins[0]!;
}

function noRole({ name }: Login): Error {
  return new Error(
    `The login ${name} can bypass row-level security, and may not make or take on a role that cannot. Have an ` +
      `administrator run "ALTER ROLE ${name} NOBYPASSRLS", or make the role and run "GRANT ${SHARED_ROLE} TO ${name}".`,
  );
}

/** What a transaction must `SET LOCAL` for row-level security to bind it. */
export async function confiningSettings(dataSource: DataSource): Promise<string[]> {
  const login = await readLogin(dataSource);
  if (!login.bypasses) return [];
  if (!login.role) throw noRole(login);
  // The usual search path begins with "$user", which means another schema under another role.
  return [`search_path = ${login.schema}`, `ROLE ${login.role}`];
}

/** Makes the role and lets the login take it on, as far as the login has the right. */
async function tryToJoin(runner: QueryRunner, role: string): Promise<void> {
  await runner.query(`
    DO $$ BEGIN
      BEGIN
        CREATE ROLE ${role} NOLOGIN NOBYPASSRLS;
      EXCEPTION WHEN duplicate_object OR unique_violation OR insufficient_privilege THEN NULL;
      END;
      IF current_setting('is_superuser') = 'off' THEN
        EXECUTE 'GRANT ${role} TO CURRENT_USER' || CASE WHEN ${HAS_SET_OPTION} THEN ' WITH SET TRUE' ELSE '' END;
      END IF;
    EXCEPTION WHEN unique_violation OR insufficient_privilege OR undefined_object THEN NULL;
    END $$`);
}

/** Roles belong to the server, not the database, so this is done at every start and not in a migration. */
export async function provideServiceRole(runner: QueryRunner): Promise<void> {
  let login = await readLogin(runner);
  if (!login.bypasses) return;
  for (const role of [SHARED_ROLE, login.ownRole]) {
    if (login.role) break;
    await tryToJoin(runner, role);
    login = await readLogin(runner);
  }
  if (!login.role) throw noRole(login);
  const tables = runner.dataSource.entityMetadatas.map((entity) => entity.tableName).join(', ');
  await runner.query(`
    GRANT USAGE ON SCHEMA ${login.schema} TO ${login.role};
    GRANT SELECT, INSERT, UPDATE, DELETE ON ${tables} TO ${login.role}`);
}
