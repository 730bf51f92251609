import { Checkbox } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { Outcome } from '../data/bulk.js';
import type { Column } from './data-table.js';
import { Notice } from './status.js';

export interface Selection<Row> {
  rows: Row[];
  /** Whether every one of these rows is selected. */
  has: (rows: Row[]) => boolean;
  set: (rows: Row[], selected: boolean) => void;
  clear: () => void;
  /** Waits for an action on the selection, and then drops the selection and shows the outcome. */
  finish: (acting: Promise<Outcome>) => Promise<void>;
  outcome?: Outcome;
  column: (nameOf: (row: Row) => string) => Column<Row>;
}

/**
 * The rows that are ticked, as they were when they were ticked. They stay so from page to page, but not when `scope`
 * changes, so that nothing is acted on that the filters hide.
 */
export function useSelection<Row>(keyOf: (row: Row) => string, scope: unknown): Selection<Row> {
  const scopeKey = JSON.stringify(scope);
  const empty = { scopeKey, chosen: new Map<string, Row>(), outcome: undefined as Outcome | undefined };
  const [state, setState] = useState(empty);
  if (state.scopeKey !== scopeKey) setState(empty);
  const { chosen, outcome } = state;
  const has = (rows: Row[]) => rows.length > 0 && rows.every((row) => chosen.has(keyOf(row)));
  function set(rows: Row[], selected: boolean) {
    const next = new Map(chosen);
    for (const row of rows) {
      if (selected) next.set(keyOf(row), row);
      else next.delete(keyOf(row));
    }
    setState({ ...empty, chosen: next });
  }
  return {
    rows: [...chosen.values()],
    has,
    set,
    clear: () => setState(empty),
    finish: async (acting) => setState({ ...empty, outcome: await acting }),
    outcome,
    column: (nameOf) => ({
      title: 'Select',
      cell: (row) => (
        <Checkbox
          aria-label={`Select ${nameOf(row)}`}
          checked={has([row])}
          onChange={({ target }) => set([row], target.checked)}
        />
      ),
    }),
  };
}

interface SelectionBarProps<Row> {
  selection: Selection<Row>;
  shown: Row[];
  /** Such as "3 devices". */
  amount: string;
  /** The actions, which appear once something is selected. */
  children: ReactNode;
}

export function SelectionBar<Row>({ selection, shown, amount, children }: SelectionBarProps<Row>) {
  const { rows, outcome } = selection;
  return (
    <>
      {(shown.length > 0 || rows.length > 0) && (
        <div className="row selection" role="group" aria-label="Selection">
          <Checkbox
            label={rows.length > 0 ? `${amount} selected` : 'Select all on this page'}
            checked={selection.has(shown)}
            indeterminate={rows.length > 0 && !selection.has(shown)}
            onChange={() =>
              selection.has(shown) || shown.length === 0 ? selection.clear() : selection.set(shown, true)
            }
          />
          {rows.length > 0 && children}
        </div>
      )}
      {outcome && <Notice tone={outcome.isWhole ? 'good' : 'warn'}>{outcome.text}</Notice>}
    </>
  );
}
