import type { z } from 'zod';
import { parseInput } from './input/parse.js';

/** Takes and gives the JSON of its route under `/v1/tools`, and refuses a bad request with an `InputError`. */
export interface Calculator<Request, Answer> {
  (request: Request): Answer;
  readonly summary: string;
  readonly requestSchema: z.ZodType;
  readonly answerSchema: z.ZodType;
}

export function calculator<Request extends z.ZodType, Answer extends z.ZodType>({
  run,
  ...description
}: {
  summary: string;
  requestSchema: Request;
  answerSchema: Answer;
  run: (request: z.output<Request>) => NoInfer<z.output<Answer>>;
}): Calculator<z.input<Request>, z.output<Answer>> {
  const requestSchema = description.requestSchema as z.ZodType<z.output<Request>>;
  return Object.assign((request: z.input<Request>) => run(parseInput(requestSchema, request)), description);
}
