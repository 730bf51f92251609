import { formatTime, nameSchema, timeSchema } from '#devices';
import type { ListedImport } from '#fleet';
import { z } from 'zod';

export const replaceSchema = z
  .enum(['true', 'false'])
  .optional()
  .describe('Admin only: sent readings overwrite stored ones');
export const importNameSchema = nameSchema
  .optional()
  .describe("What to call a new import, such as its file's name");

export const importSchema = z
  .object({
    id: z.uuid(),
    name: z.string().nullable().describe("What its sender called it, such as the file's name"),
    actor: z.string().describe('As in the audit log'),
    createdAt: timeSchema,
    state: z
      .enum(['stored', 'undoing', 'undone'])
      .describe('An undo that was cut short stays `undoing` until it is asked for again'),
    accepted: z.int().describe('Samples'),
    overwritten: z.int().describe('Accepted samples that changed a stored reading'),
    created: z.int().describe('Devices that it registered'),
    firstSampleAt: timeSchema.nullable(),
    lastSampleAt: timeSchema.nullable(),
    undoneAt: timeSchema.nullable(),
  })
  .meta({ id: 'Import' });

export function presentImport(listed: ListedImport): z.infer<typeof importSchema> {
  const { id, name, actor, accepted, overwritten, created, undoneAtMs, hasChanges } = listed;
  return {
    id,
    name,
    actor,
    createdAt: formatTime(listed.createdAtMs)!,
    state: undoneAtMs === null ? 'stored' : hasChanges ? 'undoing' : 'undone',
    accepted,
    overwritten,
    created,
    firstSampleAt: formatTime(listed.firstAtMs),
    lastSampleAt: formatTime(listed.lastAtMs),
    undoneAt: formatTime(undoneAtMs),
  };
}
