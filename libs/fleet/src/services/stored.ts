import type { Logged } from '../repositories/integration-log.js';
import type { IngestResult } from './ingest.js';
import type { Writes, Written } from './write-in-turn.js';

/** What became of one event's contents. */
export interface Stored {
  samples: IngestResult;
  acks: number;
  /** Why something was lost. */
  faults: string[];
  note?: string;
}

/** What one event is to store, and how to tell afterwards what became of it. */
export interface Planned<Outcome = Stored> {
  writes: Writes;
  conclude: (written: Written) => Outcome;
}

const FAULTS_NAMED = 3;

const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;

function outcomeOf({ samples: { accepted, duplicates }, acks, faults }: Stored): Logged['outcome'] {
  const isNew = accepted > 0 || (acks > 0 && duplicates === 0);
  if (faults.length > 0) return isNew ? 'partial' : 'dropped';
  if (isNew) return 'stored';
  return duplicates > 0 ? 'duplicate' : 'ignored';
}

export function describeStored(stored: Stored): Pick<Logged, 'outcome' | 'detail'> {
  const { samples, acks, faults, note } = stored;
  const detail = [
    samples.accepted > 0 && `Stored ${counted(samples.accepted, 'sample')}`,
    samples.duplicates > 0 && `Had ${counted(samples.duplicates, 'sample')} already`,
    acks > 0 && `Took ${counted(acks, 'ack')}`,
    note,
    ...faults.slice(0, FAULTS_NAMED),
    faults.length > FAULTS_NAMED && counted(faults.length - FAULTS_NAMED, 'more fault'),
  ];
  return { outcome: outcomeOf(stored), detail: detail.filter(Boolean).join('. ') };
}
