import { StreamableFile } from '@nestjs/common';

/** An answer that has been written out as JSON already. */
export class FinishedJson<Answer> extends StreamableFile {
  /** Only for the compiler, which holds it against the route's schema. */
  declare readonly answer: Answer;

  constructor(json: Uint8Array) {
    super(json, { type: 'application/json; charset=utf-8' });
  }
}
