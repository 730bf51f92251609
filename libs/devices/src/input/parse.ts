import { InputError } from '#calibration';
import type { z } from 'zod';

function fieldName(path: readonly PropertyKey[]): string {
  return path
    .map((step) => (typeof step === 'number' ? `[${step}]` : `.${String(step)}`))
    .join('')
    .replace(/^\./, '');
}

const KINDS: Record<string, string> = { int: 'whole number', array: 'list' };
const BOUNDS = { too_small: ['above', 'at least'], too_big: ['below', 'at most'] } as const;

/** Words for the common faults, reading on from the field's name. A schema's own message wins over these. */
function reasonFor(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'is required';
  switch (issue.code) {
    case 'invalid_type': {
      const kind = KINDS[issue.expected] ?? issue.expected;
      return `must be ${kind === 'object' ? 'an' : 'a'} ${kind}`;
    }
    case 'invalid_value':
      return `must be one of ${issue.values.join(', ')}`;
    case 'invalid_union':
      return Array.isArray(issue.options)
        ? `must be one of ${issue.options.join(', ')}`
        : 'has none of the accepted forms';
    case 'unrecognized_keys':
      return 'is not a known field';
    case 'too_small':
    case 'too_big': {
      const bound = `${BOUNDS[issue.code][issue.inclusive ? 1 : 0]} ${issue.code === 'too_big' ? issue.maximum : issue.minimum}`;
      if (issue.origin === 'array') return `must have ${bound} entries`;
      return issue.origin === 'string' ? `must have ${bound} characters` : `must be ${bound}`;
    }
    default:
      return undefined;
  }
}

/** zod copies this and sets `async`. Were that a new member, the copy would cost more than most checks. */
const CONTEXT = { error: reasonFor, async: false };

/** Parses `input`, or throws an `InputError` for its first fault. `root` is the name of `input` itself. */
export function parseInput<Output>(schema: z.ZodType<Output>, input: unknown, root?: string): Output {
  const result = schema.safeParse(input, CONTEXT);
  if (result.success) return result.data;
  const issue = result.error.issues[0]!;
  const unknownKey = issue.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [];
  throw new InputError(
    fieldName([...(root ? [root] : []), ...issue.path, ...unknownKey]) || 'body',
    issue.message,
  );
}
