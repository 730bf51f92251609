// A device's queue by the application server's HTTP API: `AppAs` of `api/ttn/lorawan/v3/applicationserver.proto`.
import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import { ApiFailure, callApi, MAX_ANSWER_BYTES } from '../lorawan/api-call.js';
import { bytesSchema, portSchema } from '../lorawan/members.js';
import type { Address, Api, DownlinkQueue, Guard } from '../network.js';
import { requestPinned } from '../pinned-request.js';
import { partOf } from './address.js';
import { downlinksJson } from './downlinks.js';

const CAUSES: Record<number, string> = {
  401: 'refused the API key',
  403: "refused the API key, which needs the rights to read the application's traffic and to write its downlinks",
  404: 'does not know the device, or has no API at this address',
  429: 'is limiting the rate of calls',
};

const emptySchema = z.object({});
const queueSchema = z.object({
  downlinks: z.array(z.object({ f_port: portSchema, frm_payload: bytesSchema })).nullish(),
});
/** Of an error, only its name is passed on, such as `no_device_session`. */
const errorSchema = z.object({
  details: z.tuple([z.object({ name: z.string().regex(/^[a-z_]{1,60}$/) })], z.unknown()),
});

export function queueByApi(api: Api, guard: Guard, _device: string, address: Address): DownlinkQueue {
  async function call<Answer>(path: string, schema: z.ZodType<Answer>, body?: string): Promise<Answer> {
    const device = `applications/${partOf(address, 'applicationId')}/devices/${partOf(address, 'deviceId')}`;
    const headers = {
      authorization: `Bearer ${api.key}`,
      accept: 'application/json',
      ...(body !== undefined && { 'content-type': 'application/json' }),
    };
    return callApi('The Things Stack', api, guard, async ({ url, addresses, deadline }) => {
      const request = { method: body === undefined ? 'GET' : 'POST', headers, body } as const;
      const response = await requestPinned(
        new URL(`/api/v3/as/${device}/${path}`, url),
        addresses,
        request,
        deadline,
      );
      const json = await readJson(response);
      if (response.statusCode! >= 300) throw failureOf(response.statusCode!, json);
      // A web page at the wrong address answers 200 too, and has queued nothing.
      const answer = schema.safeParse(json);
      if (!answer.success) throw new ApiFailure('gave an answer that is not that of its API');
      return answer.data;
    });
  }

  return {
    push: async (downlinks) => void (await call('down/push', emptySchema, downlinksJson(downlinks))),
    async list() {
      const { downlinks } = await call('down', queueSchema);
      return (downlinks ?? []).map(({ f_port, frm_payload }) => ({ port: f_port, bytes: frm_payload }));
    },
    clear: async () => void (await call('down/replace', emptySchema, downlinksJson([]))),
  };
}

/** An empty body counts as an empty message, and one that is not JSON gives undefined. */
async function readJson(response: IncomingMessage): Promise<unknown> {
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of response as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes > MAX_ANSWER_BYTES) throw new ApiFailure('gave too long an answer');
    chunks.push(chunk);
  }
  try {
    return JSON.parse(Buffer.concat(chunks).toString() || '{}');
  } catch {
    return undefined;
  }
}

function failureOf(status: number, json: unknown): ApiFailure {
  const name = errorSchema.safeParse(json).data?.details[0].name;
  const cause = status < 400 ? 'answered with a redirect, which is not followed' : CAUSES[status];
  return new ApiFailure(`${cause ?? 'failed the call'} (HTTP ${status}${name ? `, ${name}` : ''})`);
}
