import { requestPinned, type Guard } from '#networks';
import type { CustomFetch } from 'openid-client';

const TIMEOUT_MS = 10_000;
const MOST_BYTES = 2 ** 20;

/**
 * A `fetch` for the OpenID Connect client. The provider names its own endpoints, so every request is checked as a
 * webhook's is, and goes to the addresses that were checked. No redirect is followed.
 */
export function guardedFetch(guard: Guard): CustomFetch {
  return async (address, { method, headers, body }) => {
    const url = new URL(address);
    const deadline = AbortSignal.timeout(TIMEOUT_MS);
    const form = body instanceof URLSearchParams ? body.toString() : undefined;
    const request = { method: method as 'GET' | 'POST', headers, body: form };
    const response = await requestPinned(url, await guard(url, deadline), request, deadline);

    const chunks: Buffer[] = [];
    let bytes = 0;
    for await (const chunk of response as AsyncIterable<Buffer>) {
      if ((bytes += chunk.length) > MOST_BYTES)
        throw new Error(`its answer is longer than ${MOST_BYTES} bytes`);
      chunks.push(chunk);
    }
    return new Response(bytes > 0 ? Buffer.concat(chunks) : null, {
      status: response.statusCode,
      headers: Object.entries(response.headers).map(([name, value]): [string, string] => [
        name,
        String(value),
      ]),
    });
  };
}
