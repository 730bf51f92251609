// A stand-in for The Things Stack v3. Its makers publish no npm package of its message types, so this follows
// messages.proto, metadata.proto and applicationserver.proto of `api/ttn/lorawan/v3` by hand.
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import { text } from 'node:stream/consumers';
import { fraction, NetworkServer, rfc3339, split } from './network-server.js';

const SYNC_THRESHOLD_S = 4;
const QUEUE_PATH = /^\/api\/v3\/as\/applications\/([^/]+)\/devices\/eui-([^/]+)\/down(\/push|\/replace)?$/;
const CALLS = { 'GET ': 'list', 'POST /push': 'push', 'POST /replace': 'clear' };

const stamp = (ms) => rfc3339(split(ms), 'Z');
/** The gateway server takes half of the gateway's round trip off the time of arrival. */
const receivedMs = ({ arrivalMs, gateway }) => arrivalMs - gateway.backhaulMs;
const downlinkJson = ({ port, bytes }) => ({ f_port: port, frm_payload: bytes.toString('base64') });
const errorJson = (code, name, message) => ({
  code,
  message: `error:pkg/applicationserver:${name} (${message})`,
  details: [
    { '@type': 'type.googleapis.com/ttn.lorawan.v3.ErrorDetails', name, message_format: message, code },
  ],
});

/** Beside a `NetworkServer`'s options, `decode({ port, bytes })` stands for a payload formatter. */
export class ThingsStack extends NetworkServer {
  readonly applicationId = 'meters';
  /** The filter of the topics whose messages go to `command`. */
  readonly commandTopic = 'v3/meters@ttn/devices/+/down/push';
  url;
  private server;

  /** Serves the API, by TLS if given a `{ key, cert }`. */
  async listen(tls?) {
    this.server = (tls ? https : http).createServer(tls ?? {}, async (request, response) => {
      const [status, body] = this.answer(request, await text(request));
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    });
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `${tls ? 'https' : 'http'}://127.0.0.1:${this.server.address().port}`;
    return this;
  }

  stop() {
    this.server?.close().closeAllConnections();
  }

  /** Takes the downlinks that were published to `down/push`. */
  command(topic, payload) {
    const devEui = /\/eui-(\w+)\//.exec(topic)?.[1];
    if (topic === this.commandTopic.replace('+', `eui-${devEui}`) && this.knows(devEui))
      this.take(devEui, payload);
  }

  private take(devEui, json) {
    for (const { f_port, frm_payload, confirmed } of JSON.parse(String(json)).downlinks ?? [])
      this.enqueue(devEui, {
        port: f_port,
        bytes: Buffer.from(frm_payload, 'base64'),
        isConfirmed: !!confirmed,
      });
  }

  private answer({ method, url, headers }, body) {
    const [, application, devEui, action = ''] = QUEUE_PATH.exec(url) ?? [];
    const call = application && CALLS[`${method} ${action}`];
    if (!call) return [404, { code: 5, message: 'Not Found' }];
    this.calls.push(this.isFailing ? 'failed' : call);
    if (this.isFailing) return [503, errorJson(14, 'peer_unavailable', 'cluster peer unavailable')];
    // It quotes the key, which a client must not pass on.
    if (headers.authorization !== `Bearer ${this.key}`)
      return [401, errorJson(16, 'invalid_authorization', `bad ${headers.authorization}`)];
    if (application !== this.applicationId) return [403, errorJson(7, 'no_application_rights', 'no rights')];
    if (!this.knows(devEui)) return [404, errorJson(5, 'device_not_found', 'device not found')];

    const queue = this.queueOf(devEui);
    if (call === 'list') return [200, queue.length > 0 ? { downlinks: queue.map(downlinkJson) } : {}];
    if (call === 'clear') queue.length = 0;
    this.take(devEui, body);
    return [200, {}];
  }

  private event(type, devEui, atMs, members) {
    const device_id = `eui-${devEui}`;
    const application_ids = { application_id: this.applicationId };
    const body = {
      end_device_ids: { device_id, application_ids, dev_eui: devEui.toUpperCase() },
      correlation_ids: [`as:up:${devEui}${Math.round(atMs)}`],
      received_at: stamp(atMs),
      ...members,
    };
    // The round trip drops the members that are undefined, as the server leaves zeros out.
    return {
      type,
      topic: `v3/meters@ttn/devices/${device_id}/${type}`,
      body: JSON.parse(JSON.stringify(body)),
    };
  }

  protected uplinkEvent(uplink) {
    const { devEui, port, bytes, counter, spreadingFactor, receptions, onAirMs, handledMs } = uplink;
    const airtime = split(onAirMs);
    return this.event('up', devEui, handledMs, {
      uplink_message: {
        f_port: port || undefined,
        f_cnt: counter || undefined,
        frm_payload: bytes.toString('base64') || undefined,
        decoded_payload: this.options.decode?.(uplink),
        rx_metadata: receptions.map((reception) => ({
          gateway_ids: { gateway_id: `eui-${reception.gateway.id}`, eui: reception.gateway.id.toUpperCase() },
          time: stamp(reception.clockMs),
          rssi: -101,
          gps_time: reception.gpsMs && stamp(reception.gpsMs),
          received_at: stamp(receivedMs(reception)),
        })),
        settings: {
          data_rate: { lora: { bandwidth: 125_000, spreading_factor: spreadingFactor, coding_rate: '4/5' } },
          frequency: '868100000',
        },
        received_at: stamp(receptions[0].arrivalMs + 2),
        consumed_airtime: `${airtime.seconds}${fraction(airtime.nanos)}s`,
        network_ids: { net_id: '000013', tenant_id: 'ttn', cluster_id: 'eu1' },
      },
    });
  }

  protected joinEvent(devEui, atMs) {
    return this.event('join', devEui, atMs, { join_accept: { received_at: stamp(atMs) } });
  }

  protected downlinkEvent(what, devEui, sent, atMs) {
    const downlink = downlinkJson(sent);
    if (what === 'sent') return this.event('down/sent', devEui, atMs, { downlink_sent: downlink });
    if (what === 'confirmed') return this.event('down/ack', devEui, atMs, { downlink_ack: downlink });
    const error = {
      namespace: 'pkg/networkserver',
      name: 'application_downlink_too_long',
      message_format: 'application downlink payload length `{length}` exceeds maximum `{max}`',
      attributes: { length: sent.bytes.length, max: this.options.maxDownlinkBytes },
      code: 3,
    };
    return this.event('down/failed', devEui, atMs, { downlink_failed: { downlink, error } });
  }

  protected correctionS({ receptions }, deviceMs, isRequired) {
    const behindS =
      ((receptions.find(({ gpsMs }) => gpsMs)?.gpsMs ?? receivedMs(receptions[0])) - deviceMs) / 1000;
    return Math.abs(behindS) > SYNC_THRESHOLD_S || isRequired ? Math.trunc(behindS) : undefined;
  }
}
