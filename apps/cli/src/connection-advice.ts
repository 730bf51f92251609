import { describeError } from './describe-error.js';

const UNKNOWN_AUTHORITY =
  /^(SELF_SIGNED_CERT_IN_CHAIN|DEPTH_ZERO_SELF_SIGNED_CERT|UNABLE_TO_VERIFY_LEAF_SIGNATURE|UNABLE_TO_GET_ISSUER_CERT)/;

function adviceOn({ code = '', message }: NodeJS.ErrnoException): string | undefined {
  if (UNKNOWN_AUTHORITY.test(code)) {
    return (
      "Unlike psql, Trimtab checks the server's certificate under sslmode=require. To trust a private authority, " +
      'put "sslmode=verify-full&sslrootcert=/path/to/ca.pem" in the query of DATABASE_URL. ' +
      'To encrypt without any check, put "sslmode=no-verify" there.'
    );
  }
  if (code === 'ERR_TLS_CERT_ALTNAME_INVALID') {
    return (
      'Use the host name that the certificate has. To check only who issued it, put ' +
      '"uselibpqcompat=true&sslmode=verify-ca&sslrootcert=/path/to/ca.pem" in the query of DATABASE_URL.'
    );
  }
  if (/^unsupported startup parameter/.test(message)) {
    return 'PgBouncer does not pass that on. Take it out of DATABASE_URL, and set it on the login with ALTER ROLE ... SET.';
  }
  return undefined;
}

/** For `catch`: throws a failure to connect to Postgres again, with what to set if a setting would mend it. */
export function withAdvice(cause: NodeJS.ErrnoException): never {
  const advice = adviceOn(cause);
  throw advice ? new Error(`${describeError(cause)}. ${advice}`, { cause }) : cause;
}
