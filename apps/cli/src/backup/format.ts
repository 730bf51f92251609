// A backup is gzipped text: a header line of JSON; then for each section a line of JSON, the rows in the text
// form of Postgres's COPY, and a line `\.`; then a last line that says that the backup is complete.
import pg from 'pg';
import { z } from 'zod';

export const FORMAT = 'trimtab-backup/1';
export const END_OF_ROWS = '\\.\n';
export const END_OF_BACKUP = '{"complete":true}';

/** Settings under which values are written and read the same on any server. */
export const SESSION_SETTINGS = `
  SET LOCAL datestyle = 'ISO'; SET LOCAL timezone = 'UTC'; SET LOCAL extra_float_digits = 3`;

export const headerSchema = z.object({
  format: z.literal(FORMAT),
  createdAt: z.iso.datetime(),
  /** The schema that the rows fit. */
  migrations: z.array(z.string()).min(1),
  sequences: z.array(z.object({ name: z.string(), value: z.string() })),
});

export const sectionSchema = z.object({ table: z.string(), columns: z.array(z.string()) });

export type Header = z.infer<typeof headerSchema>;
export type Section = z.infer<typeof sectionSchema>;

export function quoted(names: readonly string[]): string {
  return names.map((name) => pg.escapeIdentifier(name)).join(', ');
}

/** Reads a backup's text piece by piece, so that its size does not matter. */
export class BackupReader {
  /** Always starts at the start of a line. */
  private text = '';

  constructor(private readonly chunks: AsyncIterator<string>) {}

  async line(): Promise<string> {
    while (!this.text.includes('\n')) await this.readMore();
    return this.take(this.text.indexOf('\n') + 1).trimEnd();
  }

  /** The rows of one section, several whole lines at a time. */
  async *rows(): AsyncGenerator<string> {
    for (;;) {
      const end = `\n${this.text}`.indexOf(`\n${END_OF_ROWS}`);
      yield this.take(end >= 0 ? end : this.text.lastIndexOf('\n') + 1);
      if (end >= 0) break;
      await this.readMore();
    }
    this.take(END_OF_ROWS.length);
  }

  /** Reads to the very end, where gzip checks its sum. */
  async finish(): Promise<void> {
    if (this.text || !(await this.chunks.next()).done) throw new Error('it goes on after its last line');
  }

  private take(length: number): string {
    const taken = this.text.slice(0, length);
    this.text = this.text.slice(length);
    return taken;
  }

  private async readMore(): Promise<void> {
    const next = await this.chunks.next();
    if (next.done) throw new Error('it is cut short');
    this.text += next.value;
  }
}
