import { CSV_TYPE, writeCsv } from '#files';
import { StreamableFile } from '@nestjs/common';
import { Readable } from 'node:stream';

/** Streams pages of rows as an attachment. `name` goes into a header, so it comes from the code, never from input. */
export function csvDownload<Column extends string>(
  name: string,
  ...table: Parameters<typeof writeCsv<Column>>
): StreamableFile {
  return new StreamableFile(Readable.from(writeCsv(...table), { objectMode: false }), {
    type: CSV_TYPE,
    disposition: `attachment; filename="${name}.csv"`,
  });
}
