import type { LookupAddress } from 'node:dns';
import http from 'node:http';
import https from 'node:https';

export interface Request {
  method: 'GET' | 'POST';
  headers: http.OutgoingHttpHeaders;
  body?: string;
}

/**
 * One request on a connection of its own, to the addresses that a `Guard` has checked: the name might resolve to
 * others a moment later. No redirect is followed. Read the response or destroy it; `deadline` covers its body too.
 */
export function requestPinned(
  url: URL,
  addresses: LookupAddress[],
  { method, headers, body }: Request,
  deadline: AbortSignal,
): Promise<http.IncomingMessage> {
  const options: http.RequestOptions & { autoSelectFamily: true } = {
    method,
    headers: { 'user-agent': 'Trimtab', ...headers },
    lookup: (_hostname, _options, found) => found(null, addresses),
    autoSelectFamily: true,
    agent: false,
    signal: deadline,
  };
  return new Promise((resolve, reject) => {
    (url.protocol === 'https:' ? https : http).request(url, options, resolve).on('error', reject).end(body);
  });
}
