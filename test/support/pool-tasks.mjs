// A thread's entry with tasks that misbehave on purpose.
import { InputError } from '#calibration';
import { TooLargeError } from '#files';
import { perform } from '../../dist/apps/api/src/heavy/outcome.js';

const ERRORS = {
  input: () => new InputError('points[2].ohms', 'must be above 0'),
  size: () => new TooLargeError('Too many rows'),
  bug: () => new RangeError('A bug'),
};

function echo(value) {
  return value;
}

function fail(kind) {
  throw ERRORS[kind]();
}

/** Counts its steps in shared memory, and never ends. */
function spin(steps) {
  for (;;) Atomics.wait(steps, 0, Atomics.add(steps, 0, 1) + 1, 1);
}

function hoard() {
  const kept = [];
  while (kept.length < 10_000) kept.push(new Array(100_000).fill(0.5));
  return kept;
}

export default (call) => perform([echo, fail, spin, hoard], call);
