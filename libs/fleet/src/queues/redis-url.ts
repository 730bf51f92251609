import { Redis, type RedisOptions } from 'ioredis';
import { unescape } from 'node:querystring';

export interface RedisNode {
  host: string;
  port: number;
}

export interface RedisAddress {
  options: RedisOptions;
  /** Given if the URL names a cluster. */
  clusterNodes?: RedisNode[];
}

const FORMS = {
  cluster: { port: 6379, path: /^()(?:\/(\d*))?$/, parameters: [], example: 'host1:6379,host2:6379' },
  sentinel: {
    port: 26_379,
    path: /^\/([^/]+)(?:\/(\d*))?$/,
    parameters: ['sentinelUsername', 'sentinelPassword'],
    example: 'host1:26379,host2:26379/primary-name',
  },
};

/** A list of hosts is not a URL that `URL` can read. */
const WITH_HOSTS = /^redis(s?)\+(cluster|sentinel):\/\/([^/?#]*@)?([^/?#]*)([^?]*)\??(.*)$/;

/** Reads REDIS_URL. No message repeats any of it, since it may hold passwords. */
export function readRedisUrl(url: string): RedisAddress {
  const match = WITH_HOSTS.exec(url);
  if (!match) return { options: readPlainUrl(url) };

  const [, secure, kind, login = '', hosts = '', path = '', query] = match;
  const form = FORMS[kind as keyof typeof FORMS];
  const refuse = (rule: string) =>
    new Error(`REDIS_URL must ${rule}, as in redis+${kind}://:password@${form.example}`);
  if (!form.path.test(path))
    throw refuse(kind === 'sentinel' ? "give the primary's name" : 'end with its hosts');
  const [, name = '', db = ''] = form.path.exec(path)!;
  const parameters = Object.fromEntries(new URLSearchParams(query));
  if (Object.keys(parameters).some((key) => !(form.parameters as string[]).includes(key)))
    throw refuse(
      `have no parameters${form.parameters.length ? ` but ${form.parameters.join(' and ')}` : ''}`,
    );

  const nodes = hosts.split(',').map((host) => {
    const parsed = URL.parse(`redis://${host}`);
    if (!parsed?.hostname) throw refuse('list its hosts with commas between them');
    return { host: parsed.hostname.replace(/^\[|\]$/g, ''), port: Number(parsed.port || form.port) };
  });
  const tls = secure ? {} : undefined;
  const options = { ...readPlainUrl(`redis://${login}localhost/${db}`), tls };
  if (kind === 'cluster') return { options, clusterNodes: nodes };
  const sentinelTls = { sentinelTLS: tls, enableTLSForSentinelMode: Boolean(tls) };
  return { options: { ...options, ...parameters, ...sentinelTls, sentinels: nodes, name: unescape(name) } };
}

/** ioredis reads it, with all the parameters that it knows. */
function readPlainUrl(url: string): RedisOptions {
  try {
    const unused = new Redis(url, { lazyConnect: true });
    unused.on('error', () => undefined).disconnect();
    return unused.options;
  } catch {
    throw new Error('REDIS_URL must have its user and password percent-encoded');
  }
}
