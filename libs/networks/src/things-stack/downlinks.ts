import type { Downlink } from '../network.js';

/** The body of `down/push` and `down/replace`, by HTTP and by MQTT alike. It has no place for an expiry. */
export function downlinksJson(downlinks: readonly Downlink[]): string {
  return JSON.stringify({
    downlinks: downlinks.map(({ port, bytes }) => ({
      f_port: port,
      frm_payload: Buffer.from(bytes).toString('base64'),
      priority: 'NORMAL',
    })),
  });
}
