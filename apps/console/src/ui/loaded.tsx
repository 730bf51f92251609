import { ApiError } from '#client';
import { Button, Loader } from '@mantine/core';
import type { UseQueryResult } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { isRefusal } from '../data/api.js';
import { Notice } from './status.js';

export function messageOf(error: unknown): string {
  if (error instanceof ApiError) return error.message;
  // `fetch` reports a network failure only as a TypeError.
  return error instanceof TypeError ? 'The service cannot be reached.' : (error as Error).message;
}

export function Failure({ error }: { error: unknown }) {
  return error ? <Notice tone="bad">{messageOf(error)}</Notice> : null;
}

export function Empty({ children }: { children: ReactNode }) {
  return (
    <div className="placeholder">
      <p>{children}</p>
    </div>
  );
}

interface LoadedProps<Data> {
  query: UseQueryResult<Data, unknown>;
  children: (data: Data) => ReactNode;
}

/** A query's loading and error states. When a refresh fails, the last answer stays, and is marked as old. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>) {
  const { data, error } = query;
  return (
    <>
      {error ? (
        <Notice
          tone="bad"
          action={
            !isRefusal(error) && (
              <Button size="compact-xs" onClick={() => void query.refetch()}>
                Try again
              </Button>
            )
          }
        >
          {messageOf(error)} {data !== undefined && '(What is shown may be out of date.)'}
        </Notice>
      ) : null}
      {data !== undefined && children(data)}
      {query.isPending && (
        <div className="placeholder" role="status" aria-label="Loading">
          <Loader size="sm" />
        </div>
      )}
    </>
  );
}
