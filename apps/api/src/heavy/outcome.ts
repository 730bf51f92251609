// What passes between the main thread and the pool's. A cloned error would lose its class and its fields.
import { InputError } from '#calibration';
import { TooLargeError } from '#files';

export interface Call {
  task: string;
  inputs: unknown[];
  /** Whether the result is wanted as the bytes of its JSON. */
  asJson: boolean;
}

export type Outcome =
  | { result: unknown }
  | { badInput: Pick<InputError, 'field' | 'reason'> }
  | { tooLarge: string }
  | { fault: unknown };

/** Runs in a thread. */
export async function perform(
  tasks: readonly ((...inputs: never[]) => unknown)[],
  call: Call,
): Promise<Outcome> {
  try {
    const task = tasks.find(({ name }) => name === call.task);
    if (!task) throw new Error(`The task ${call.task} is not listed in thread.ts`);
    const result = await task(...(call.inputs as never[]));
    return { result: call.asJson ? new TextEncoder().encode(JSON.stringify(result)) : result };
  } catch (error) {
    if (error instanceof InputError) return { badInput: { field: error.field, reason: error.reason } };
    return error instanceof TooLargeError ? { tooLarge: error.message } : { fault: error };
  }
}

export function resultOf(outcome: Outcome): unknown {
  if ('result' in outcome) return outcome.result;
  if ('badInput' in outcome) throw new InputError(outcome.badInput.field, outcome.badInput.reason);
  throw 'tooLarge' in outcome ? new TooLargeError(outcome.tooLarge) : outcome.fault;
}
