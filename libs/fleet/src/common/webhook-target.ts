import { InputError } from '#calibration';
import type { Guard } from '#networks';
import ipaddr from 'ipaddr.js';
import type { LookupAddress } from 'node:dns';
import { lookup } from 'node:dns/promises';
import { unlessAborted } from './abort.js';
import type { ServiceConfig } from './config.js';

export type Resolver = (hostname: string) => Promise<LookupAddress[]>;

export interface TargetRules {
  allowPrivate?: boolean;
  resolve?: Resolver;
}

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

/** An allow-list: loopback, private, link-local, reserved and IPv4-carrying IPv6 ranges all fall outside it. */
function isPublic(address: string): boolean {
  const ip = ipaddr.process(address);
  return ip.range() === 'unicast' && (ip.kind() === 'ipv4' || ip.match(GLOBAL_IPV6));
}

export function parseTarget(text: string): URL {
  const url = URL.canParse(text) && text.length <= 2000 ? new URL(text) : undefined;
  if (url?.protocol !== 'https:' && url?.protocol !== 'http:') {
    throw new InputError('url', 'must be an http or https address of at most 2000 characters');
  }
  if (url.username || url.password) throw new InputError('url', 'must hold no user name or password');
  return url;
}

/** The addresses that a target may be reached at. Connect to these, and do not resolve its name a second time. */
export async function resolveTarget(
  url: URL,
  rules: TargetRules,
  deadline: AbortSignal,
): Promise<LookupAddress[]> {
  const { allowPrivate, resolve = (hostname) => lookup(hostname, { all: true }) } = rules;
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const addresses = ipaddr.isValid(host)
    ? [{ address: host, family: host.includes(':') ? 6 : 4 }]
    : await unlessAborted(resolve(host), deadline);
  if (!allowPrivate && !addresses.every(({ address }) => isPublic(address))) {
    throw new InputError(
      'url',
      'leads to a private or loopback address, which the operator has not allowed with TRIMTAB_ALLOW_PRIVATE_WEBHOOKS',
    );
  }
  return addresses;
}

/** The same rule holds for every address that a tenant gives: webhooks, brokers, network servers and identity providers. */
export function guardOf({ allowPrivateWebhooks }: ServiceConfig): Guard {
  return (url, deadline) => resolveTarget(url, { allowPrivate: allowPrivateWebhooks }, deadline);
}

const LOOK_UP_MS = 3000;

/** This only refuses early. A name that does not resolve yet is taken, and every connection checks it anew. */
export async function checkTarget(guard: Guard, url: URL, field: string): Promise<void> {
  await guard(url, AbortSignal.timeout(LOOK_UP_MS)).catch((error: unknown) => {
    if (error instanceof InputError) throw new InputError(field, error.reason);
  });
}
