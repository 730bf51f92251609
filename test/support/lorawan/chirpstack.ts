// A stand-in for ChirpStack v4, on the message types and the gRPC service of its official package.
import { DeviceServiceService } from '@chirpstack/chirpstack-api/api/device_grpc_pb.js';
import api from '@chirpstack/chirpstack-api/api/device_pb.js';
import gw from '@chirpstack/chirpstack-api/gw/gw_pb.js';
import events from '@chirpstack/chirpstack-api/integration/integration_pb.js';
import { Server, ServerCredentials, status } from '@grpc/grpc-js';
import { randomUUID } from 'node:crypto';
import { promisify } from 'node:util';
import { GPS_EPOCH_S } from './devices.js';
import { NetworkServer } from './network-server.js';
import { build, duration, struct, timestamp, toJson } from './proto-json.js';

const MAX_GATEWAY_DRIFT_MS = 30_000;

/** The first GPS stamp, else the first gateway's clock that is near the server's, else the present. */
function timeOf({ receptions, handledMs }) {
  const isNear = ({ clockMs }) => Math.abs(clockMs - handledMs) < MAX_GATEWAY_DRIFT_MS;
  return receptions.find(({ gpsMs }) => gpsMs)?.gpsMs ?? receptions.find(isNear)?.clockMs ?? handledMs;
}

/** Beside a `NetworkServer`'s options, `decode({ port, bytes })` stands for a codec. */
export class ChirpStack extends NetworkServer {
  readonly applicationId = '6f1c2b34-5d6e-4f70-8a91-b2c3d4e5f607';
  /** The filter of the topics whose messages go to `command`. */
  readonly commandTopic = `application/${this.applicationId}/device/+/command/down`;
  url;
  private server;

  /** Serves the API, by TLS if given a `{ key, cert }`. */
  async listen(tls?) {
    this.server = new Server();
    this.server.addService(DeviceServiceService, {
      enqueue: this.handler('push', (request, devEui) => {
        const item = request.getQueueItem();
        if (request.getFlushQueue()) this.queueOf(devEui).length = 0;
        const id = randomUUID();
        const [bytes, expiresAtMs] = [
          Buffer.from(item.getData_asU8()),
          item.getExpiresAt()?.toDate().getTime(),
        ];
        this.enqueue(devEui, {
          id,
          port: item.getFPort(),
          bytes,
          expiresAtMs,
          isConfirmed: item.getConfirmed(),
        });
        return build(api.EnqueueDeviceQueueItemResponse, { id });
      }),
      getQueue: this.handler('list', (_request, devEui) => {
        const resultList = this.queueOf(devEui).map(({ id, port, bytes }) =>
          build(api.DeviceQueueItem, { id, devEui, fPort: port, data: bytes.toString('base64') }),
        );
        return build(api.GetDeviceQueueItemsResponse, { totalCount: resultList.length, resultList });
      }),
      flushQueue: this.handler('clear', (_request, devEui) => {
        this.queueOf(devEui).length = 0;
        return DeviceServiceService.flushQueue.responseDeserialize(Buffer.alloc(0));
      }),
    });
    const credentials = tls
      ? ServerCredentials.createSsl(null, [{ private_key: tls.key, cert_chain: tls.cert }])
      : ServerCredentials.createInsecure();
    const port = await promisify(this.server.bindAsync).call(this.server, '127.0.0.1:0', credentials);
    this.url = `${tls ? 'https' : 'http'}://127.0.0.1:${port}`;
    return this;
  }

  stop() {
    this.server?.forceShutdown();
  }

  /** Takes a `DownlinkCommand` that was published. As in ChirpStack, a refusal gets no reply. */
  command(topic, payload) {
    const { id, devEui, fPort, data, confirmed, expiresAt } = JSON.parse(String(payload));
    if (topic !== this.commandTopic.replace('+', devEui) || !this.knows(devEui) || !(fPort > 0)) return;
    const bytes = Buffer.from(data, 'base64');
    this.enqueue(devEui, {
      id,
      port: fPort,
      bytes,
      expiresAtMs: Date.parse(expiresAt),
      isConfirmed: !!confirmed,
    });
  }

  private handler(name, handle) {
    return ({ request, metadata }, done) => {
      this.calls.push(this.isFailing ? 'failed' : name);
      if (this.isFailing) return done({ code: status.UNAVAILABLE, details: 'no healthy upstream' });
      const devEui = (request.getQueueItem?.() ?? request).getDevEui();
      const [given] = metadata.get('authorization');
      // It quotes the key, which a client must not pass on.
      if (given !== `Bearer ${this.key}`)
        return done({ code: status.UNAUTHENTICATED, details: `Bad ${given}` });
      if (!this.knows(devEui)) return done({ code: status.NOT_FOUND, details: 'Object does not exist' });
      done(null, handle(request, devEui));
    };
  }

  private event(type, Type, devEui, atMs, fields) {
    const { applicationId } = this;
    const deviceInfo = build(events.DeviceInfo, { applicationId, deviceName: `Meter ${devEui}`, devEui });
    const body = toJson(build(Type, { time: timestamp(atMs), deviceInfo, ...fields }));
    return { type, topic: `application/${applicationId}/device/${devEui}/event/${type}`, body };
  }

  protected uplinkEvent(uplink) {
    const { devEui, port, bytes, counter, spreadingFactor, receptions } = uplink;
    const lora = build(gw.LoraModulationInfo, {
      bandwidth: 125_000,
      spreadingFactor,
      codeRate: gw.CodeRate.CR_4_5,
    });
    const decoded = this.options.decode?.(uplink);
    return this.event('up', events.UplinkEvent, devEui, timeOf(uplink), {
      deduplicationId: randomUUID(),
      devAddr: devEui.slice(8),
      dr: 12 - spreadingFactor,
      fCnt: counter,
      fPort: port,
      data: bytes.toString('base64'),
      object: decoded && struct(decoded),
      rxInfoList: receptions.map(({ gateway, arrivalMs, clockMs, gpsMs }) =>
        build(gw.UplinkRxInfo, {
          gatewayId: gateway.id,
          gwTime: timestamp(clockMs),
          nsTime: timestamp(arrivalMs),
          timeSinceGpsEpoch: gpsMs && duration(gpsMs - 1000 * GPS_EPOCH_S),
          rssi: -101,
          crcStatus: gw.CRCStatus.CRC_OK,
        }),
      ),
      txInfo: build(gw.UplinkTxInfo, { frequency: 868_100_000, modulation: build(gw.Modulation, { lora }) }),
      regionConfigId: 'eu868',
    });
  }

  protected joinEvent(devEui, atMs) {
    return this.event('join', events.JoinEvent, devEui, atMs, { devAddr: devEui.slice(8) });
  }

  protected downlinkEvent(what, devEui, { id: queueItemId }, atMs) {
    if (what === 'sent')
      return this.event('txack', events.TxAckEvent, devEui, atMs, {
        queueItemId,
        gatewayId: 'aa00000000000001',
      });
    if (what === 'confirmed')
      return this.event('ack', events.AckEvent, devEui, atMs, { queueItemId, acknowledged: true });
    return this.event('log', events.LogEvent, devEui, atMs, {
      level: events.LogLevel.ERROR,
      code: what === 'expired' ? events.LogCode.EXPIRED : events.LogCode.DOWNLINK_PAYLOAD_SIZE,
      description: `The queue item was discarded, as it is ${what}`,
    });
  }

  protected correctionS(uplink, deviceMs, isRequired) {
    const correctionS = Math.trunc((timeOf(uplink) - deviceMs) / 1000);
    return correctionS !== 0 || isRequired ? correctionS : undefined;
  }
}
