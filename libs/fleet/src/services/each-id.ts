import { InputError } from '#calibration';
import { ConflictError } from '#control';
import { Rejections, type RejectedRow } from '#devices';

/**
 * For a request that acts on a list of ids. It calls `act` once for each object that `find` knows. An unknown id, or
 * one whose object refuses with a `ConflictError`, becomes a rejected row and costs no other.
 */
export function forEachId<Found>(
  kind: string,
  ids: readonly unknown[],
  find: (id: string) => Found | undefined,
  act: (found: Found) => void,
): RejectedRow[] {
  const rejections = new Rejections();
  const seen = new Set<Found>();
  ids.forEach((id, index) =>
    rejections.attempt(index, () => {
      const found = typeof id === 'string' ? find(id) : undefined;
      if (found === undefined) throw new InputError('id', `names no ${kind}`);
      if (seen.has(found)) return;
      seen.add(found);
      try {
        act(found);
      } catch (error) {
        throw error instanceof ConflictError ? new InputError('id', `was refused: ${error.message}`) : error;
      }
    }),
  );
  return rejections.inOrder();
}

export const textsIn = (ids: readonly unknown[]) => ids.filter((id) => typeof id === 'string');
