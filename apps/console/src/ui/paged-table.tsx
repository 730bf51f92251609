import { Button } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import { useLocation, useSearchParams } from 'react-router';
import { DataTable, type TableProps } from './data-table.js';
import { Loaded } from './loaded.js';

/** The paging part of a list's query. */
export function usePaging(limit = 50) {
  return { limit, cursor: useSearchParams()[0].get('cursor') ?? undefined };
}

function Pager({ next }: { next: string | null }) {
  const [params, setParams] = useSearchParams();
  // Cursors only lead forward, so the way back is kept in the browser's history.
  const earlier = (useLocation().state as string[] | null) ?? [];
  const cursor = params.get('cursor') ?? '';
  if (!cursor && !next) return null;

  function turnTo(page: string | null | undefined, state: string[]) {
    const query = new URLSearchParams(params);
    if (page) query.set('cursor', page);
    else query.delete('cursor');
    setParams(query, { state });
  }
  return (
    <nav className="row" aria-label="Pages of the list">
      <Button disabled={!cursor} onClick={() => turnTo(earlier.at(-1), earlier.slice(0, -1))}>
        {cursor && earlier.length === 0 ? 'First page' : 'Previous'}
      </Button>
      <Button disabled={!next} onClick={() => turnTo(next, [...earlier, cursor])}>
        Next
      </Button>
    </nav>
  );
}

interface PagedTableProps<Row> extends TableProps<Row> {
  query: UseQueryResult<{ items: Row[]; next: string | null }, unknown>;
  /** For a list that shares its address with another, whose cursor it must leave alone. */
  isOnePage?: boolean;
}

export function PagedTable<Row>({ query, isOnePage, ...table }: PagedTableProps<Row>) {
  return (
    <>
      <Loaded query={query}>{({ items }) => <DataTable rows={items} {...table} />}</Loaded>
      {!isOnePage && <Pager next={query.isPlaceholderData ? null : (query.data?.next ?? null)} />}
    </>
  );
}
