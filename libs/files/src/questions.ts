import { InputError } from '#calibration';

/** Something that a file leaves open, and the option that settles it. */
export interface Question {
  option: string;
  message: string;
  /** Whole values for the option; none where it is free text. */
  choices: string[];
}

const MAX_QUOTED_CHARS = 60;
const MAX_NAMED_CHOICES = 6;

/** A piece of the file, for a message. */
export function quoted(cell: unknown): string {
  const text = String(cell);
  return JSON.stringify(text.length > MAX_QUOTED_CHARS ? `${text.slice(0, MAX_QUOTED_CHARS)}...` : text);
}

/** An option's value as a query has it, so that it ends at a space or at the end of a sentence. */
export function inQuery(value: string): string {
  return value.replace(/[\s%&#+"',;=\p{Cc}]|[^ -~\p{Cs}]|\.$/gu, (char) =>
    char === '.' ? '%2E' : char === "'" ? '%27' : encodeURIComponent(char),
  );
}

/** Messages write an option as `name=value`, which the command line turns into its own form. */
export function ask(option: string, cause: string, choices: readonly string[], examples = choices): Question {
  const cures = examples.slice(0, MAX_NAMED_CHOICES).map((choice) => `${option}=${inQuery(choice)}`);
  const lead = examples === choices && choices.length <= MAX_NAMED_CHOICES ? 'give' : 'give, for example,';
  return { option, message: `${cause}: ${lead} ${cures.join(' or ')}`, choices: [...choices] };
}

/** A cell that an option would make readable. Each question is worded to follow the field's name. */
export class Unsettled extends InputError {
  constructor(
    field: string,
    readonly questions: Question[],
  ) {
    super(field, questions.map((question) => question.message).join('; '));
  }
}

/** Refuses a file while any question about it is open. */
export function requireSettled(questions: readonly Question[]): void {
  if (questions.length > 0)
    throw new InputError(
      questions[0]!.option,
      `is needed. ${questions.map(({ message }) => message).join('. ')}`,
    );
}

/** A file that exceeds the limits of the route or command that received it. */
export class TooLargeError extends Error {
  /** The HTTP layer answers with this status. */
  readonly statusCode = 413;
}
