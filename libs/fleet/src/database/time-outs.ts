/** How long anything may wait, in seconds. A hang must become a 503 within 15 s. */
export const TIME_OUT_S = {
  lock: 5,
  /** For a transaction that many requests share. It is better split than kept waiting for one of them. */
  sharedLock: 0.1,
  /** Unless the server has a limit of its own. Only a guard against a runaway: the watchdog finds hangs. */
  statement: 120,
  /** How long the locks of a vanished process last. A live process never lets its transaction seem idle. */
  idleTransaction: 15,
  /** For a place in the pool, and for a new connection. */
  connection: 10,
  /** With neither an answer nor a sign that the server is working on one. */
  silence: 9,
};

/**
 * For each new connection. They are not start-up parameters, which PgBouncer refuses.
 * The lock time-out is for the key look-up, which has no transaction to set one in. The others make the server
 * notice a client that vanished halfway through a message, where none of its time-outs runs.
 */
export const SESSION_TIME_OUTS = `
  SET lock_timeout = '${TIME_OUT_S.lock}s'; SET tcp_keepalives_idle = 5; SET tcp_keepalives_interval = 5;
  SET tcp_user_timeout = '${TIME_OUT_S.idleTransaction}s'`;

/** For `SET LOCAL`, in each of the service's transactions. */
export function transactionTimeOuts(serverLimitsStatements: boolean): string[] {
  return [
    `lock_timeout = '${TIME_OUT_S.lock}s'`,
    `idle_in_transaction_session_timeout = '${TIME_OUT_S.idleTransaction}s'`,
    ...(serverLimitsStatements ? [] : [`statement_timeout = '${TIME_OUT_S.statement}s'`]),
  ];
}

/** Frees a migration, a backup or a restore from any limit, also the server's. Postgres 17 added the last one. */
export const NO_TIME_OUTS = `
  SELECT set_config(name, '0', true) FROM pg_settings WHERE name IN
    ('lock_timeout', 'statement_timeout', 'idle_in_transaction_session_timeout', 'transaction_timeout')`;
