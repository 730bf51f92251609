// What holds for every call to a network server's API: the guard, the limits, and how a failure is told.
import { InputError } from '#calibration';
import type { LookupAddress } from 'node:dns';
import type { Api, Guard } from '../network.js';
import { quoted } from './members.js';

const TIME_LIMIT_S = 10;
export const MAX_ANSWER_BYTES = 1024 * 1024;

/** A failure in our own words, which read on from the server's name. */
export class ApiFailure extends Error {}

export interface Target {
  url: URL;
  addresses: LookupAddress[];
  deadline: AbortSignal;
}

/** The error that this throws has no `cause`, since a library's error may hold the request, and so the key. */
export async function callApi<Result>(
  server: string,
  api: Api,
  guard: Guard,
  call: (target: Target) => Promise<Result>,
): Promise<Result> {
  const limit = new AbortController();
  const timer = setTimeout(() => limit.abort(), TIME_LIMIT_S * 1000);
  let failure: string;
  try {
    const url = new URL(api.url);
    const addresses = await guard(url, limit.signal);
    if (addresses.length === 0) throw new ApiFailure('has a name that leads to no address');
    return await call({ url, addresses, deadline: limit.signal });
  } catch (error) {
    failure = limit.signal.aborted ? `did not answer within ${TIME_LIMIT_S} s` : describe(error);
  } finally {
    clearTimeout(timer);
  }
  throw new Error(`${server} ${quoted(failure.replaceAll(api.key, '[key]'), 240)}`);
}

function describe(error: unknown): string {
  if (error instanceof ApiFailure) return error.message;
  if (error instanceof InputError) return `was not called, as its address ${error.reason}`;
  const { code, message } = error as NodeJS.ErrnoException;
  return `could not be reached: ${code ?? message}`;
}
