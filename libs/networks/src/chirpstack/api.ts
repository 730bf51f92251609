// A device's queue by ChirpStack's gRPC API. This file is loaded at the first call, as the generated code is large.
import service from '@chirpstack/chirpstack-api/api/device_grpc_pb.js';
import messages from '@chirpstack/chirpstack-api/api/device_pb.js';
import { connectivityState, credentials, Metadata, status, type ServiceError } from '@grpc/grpc-js';
import { isIPv4 } from 'node:net';
import { ApiFailure, callApi, MAX_ANSWER_BYTES, type Target } from '../lorawan/api-call.js';
import type { Api, Downlink, Guard } from '../network.js';

type Client = service.DeviceServiceClient;
type Method<Answer> = (
  client: Client,
  metadata: Metadata,
  done: (error: ServiceError | null, answer?: Answer) => void,
) => { cancel(): void };
type Call = <Answer>(method: Method<Answer>) => Promise<Answer>;

const CAUSES: Partial<Record<status, string>> = {
  // ChirpStack answers the same for a device that the key may not see.
  [status.UNAUTHENTICATED]: 'refused the API key, or has no such device under it',
  [status.PERMISSION_DENIED]: 'does not let the API key do this',
  [status.NOT_FOUND]: 'does not know the device',
  [status.UNIMPLEMENTED]: 'has no gRPC API at this address',
  [status.RESOURCE_EXHAUSTED]: 'is overloaded, or gave too long an answer',
};

/** The package does not export protobuf's `Timestamp`. This is a queue item with an empty one, in field 10. */
const ITEM_WITH_EXPIRY = Uint8Array.of((10 << 3) | 2, 0);

export function push(
  api: Api,
  guard: Guard,
  device: string,
  downlinks: readonly Downlink[],
  expiresAtMs: number,
) {
  return withClient(api, guard, async (call) => {
    for (const { port, bytes } of downlinks) {
      const item = messages.DeviceQueueItem.deserializeBinary(ITEM_WITH_EXPIRY);
      (item.getExpiresAt() as { setSeconds(unixS: number): void }).setSeconds(Math.ceil(expiresAtMs / 1000));
      item.setDevEui(device);
      item.setFPort(port);
      item.setData(bytes);
      const request = new messages.EnqueueDeviceQueueItemRequest();
      request.setQueueItem(item);
      await call((client, metadata, done) => client.enqueue(request, metadata, done));
    }
  });
}

export function list(api: Api, guard: Guard, device: string): Promise<Downlink[]> {
  const request = new messages.GetDeviceQueueItemsRequest();
  request.setDevEui(device);
  return withClient(api, guard, async (call) => {
    const queue = await call<messages.GetDeviceQueueItemsResponse>((client, metadata, done) =>
      client.getQueue(request, metadata, done),
    );
    return queue.getResultList().map((item) => ({ port: item.getFPort(), bytes: item.getData_asU8() }));
  });
}

export function clear(api: Api, guard: Guard, device: string): Promise<void> {
  const request = new messages.FlushDeviceQueueRequest();
  request.setDevEui(device);
  return withClient(api, guard, async (call) => {
    await call((client, metadata, done) => client.flushQueue(request, metadata, done));
  });
}

function withClient<Result>(api: Api, guard: Guard, work: (call: Call) => Promise<Result>): Promise<Result> {
  return callApi('ChirpStack', api, guard, async (target) => {
    const metadata = new Metadata();
    metadata.set('authorization', `Bearer ${api.key}`);
    const client = await connect(target);
    let running: { cancel(): void } | undefined;
    target.deadline.addEventListener('abort', () => running?.cancel());
    try {
      return await work(
        (method) =>
          new Promise((resolve, reject) => {
            target.deadline.throwIfAborted();
            running = method(client, metadata, (error, answer) =>
              error ? reject(failureOf(error)) : resolve(answer!),
            );
          }),
      );
    } finally {
      client.close();
    }
  });
}

/** A gRPC target lists addresses of one family, so IPv6 is tried if IPv4 cannot be connected to. */
async function connect(target: Target): Promise<Client> {
  const { url, addresses } = target;
  const port = url.port || (url.protocol === 'https:' ? 443 : 80);
  const hosts = addresses.map(({ address }) => address);
  const v4 = hosts.filter((host) => isIPv4(host)).map((host) => `${host}:${port}`);
  const v6 = hosts.filter((host) => !isIPv4(host)).map((host) => `[${host}]:${port}`);
  if (v4.length > 0) {
    const client = createClient(`ipv4:${v4.join()}`, url);
    if (v6.length === 0 || (await connects(client))) return client;
    client.close();
  }
  return createClient(`ipv6:${v6.join()}`, url);
}

function createClient(addresses: string, url: URL): Client {
  const isSecure = url.protocol === 'https:';
  return new service.DeviceServiceClient(
    addresses,
    isSecure ? credentials.createSsl() : credentials.createInsecure(),
    {
      'grpc.default_authority': url.host,
      ...(isSecure && { 'grpc.ssl_target_name_override': url.hostname.replace(/^\[|\]$/g, '') }),
      'grpc.enable_http_proxy': 0,
      'grpc.enable_retries': 0,
      'grpc.enable_channelz': 0,
      'grpc.use_local_subchannel_pool': 1,
      'grpc.max_receive_message_length': MAX_ANSWER_BYTES,
      'grpc.primary_user_agent': 'Trimtab',
    },
  );
}

const IPV4_HEAD_START_MS = 4000;

async function connects(client: Client): Promise<boolean> {
  const channel = client.getChannel();
  const untilMs = Date.now() + IPV4_HEAD_START_MS;
  for (;;) {
    const state = channel.getConnectivityState(true);
    if (state === connectivityState.READY) return true;
    if (state === connectivityState.TRANSIENT_FAILURE || Date.now() >= untilMs) return false;
    await new Promise((changed) => channel.watchConnectivityState(state, untilMs, changed));
  }
}

/** `details` may be the server's own text, so nothing is taken from it but the name of a known fault. */
function failureOf({ code, details }: ServiceError): ApiFailure {
  const name = status[code] ?? 'UNKNOWN';
  if (code !== status.UNAVAILABLE) return new ApiFailure(`${CAUSES[code] ?? 'failed the call'} (${name})`);
  if (/cert/i.test(details)) return new ApiFailure('has a certificate that is not trusted for this name');
  const fault = /\bE(CONN(REFUSED|RESET)|(HOST|NET)UNREACH|TIMEDOUT)\b/.exec(details)?.[0];
  return new ApiFailure(`could not be reached by gRPC: ${fault ?? name}`);
}
