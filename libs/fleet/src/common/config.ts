export interface ServiceConfig {
  databaseUrl: string;
  /** Unset: BullMQ runs on its Postgres backend. */
  redisUrl?: string;
  /** By which `trimtab health` finds the worker. Unset: the host's name. */
  workerName?: string;
  /** Whether the API's process runs a worker too. */
  hasWorker?: boolean;
  host: string;
  port: number;
  /** Unset: the key that was made at first start holds. */
  rootKey?: string;
  /** Reads /metrics and nothing else. */
  metricsKey?: string;
  /** For each tenant that has no limit of its own; 0 or unset is no limit. */
  requestsPerMinute?: number;
  allowPrivateWebhooks?: boolean;
  logLevel: 'silent' | 'error' | 'warn' | 'info' | 'debug';
}

/** Injection token of the `ServiceConfig`. */
export const CONFIG = Symbol('ServiceConfig');
