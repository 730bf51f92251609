import type { operations, Schemas } from '#client';
import { client } from '../../data/api.js';
import { readAll } from '../../data/bulk.js';

export type AlertQuery = NonNullable<operations['listAlerts']['parameters']['query']>;

/** A row of the table of alerts: one alert, or all that have one cause. */
export interface AlertRow {
  key: string;
  /** The alert, or the newest of several. */
  alert: Schemas['Alert'];
  alerts: number;
  open: number;
  /** For several: the filters that list them. */
  shared?: Pick<AlertQuery, 'type' | 'profile' | 'group' | 'ungrouped'>;
  ids: () => Promise<string[]>;
}

export function rowOfAlert(alert: Schemas['Alert']): AlertRow {
  const { id, status } = alert;
  return { key: id, alert, alerts: 1, open: Number(status === 'open'), ids: () => Promise.resolve([id]) };
}

export function rowOfCause(cause: Schemas['AlertCause'], filter: AlertQuery): AlertRow {
  const { type, profile, group, ungrouped, alerts, open, newest } = cause;
  if (alerts === 1) return rowOfAlert(newest);
  const shared = {
    type,
    ...(group === null ? { profile: profile! } : { group }),
    ...(ungrouped && { ungrouped }),
  };
  async function ids() {
    const all = await readAll((page) =>
      client.GET('/v1/alerts', { params: { query: { ...filter, ...shared, ...page } } }),
    );
    // Ids sort by age. An alert that has opened since the row was shown has not been seen, and is left alone.
    return all.map(({ id }) => id).filter((id) => id <= newest.id);
  }
  return { key: JSON.stringify(shared), alert: newest, alerts, open, shared, ids };
}
