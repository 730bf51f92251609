import type { LookupAddress } from 'node:dns';
import net from 'node:net';
import { Duplex } from 'node:stream';
import tls from 'node:tls';
import type { BrokerSettings } from '../settings.js';
import { BrokerError, codeOf } from './errors.js';
import { PacketCutter } from './packets.js';

/** Connects to `addresses` and no others, and checks the broker's certificate against the name in its URL. */
export function openSocket(broker: BrokerSettings, addresses: LookupAddress[]): net.Socket {
  const url = new URL(broker.url);
  const isTls = url.protocol === 'mqtts:';
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const options: net.TcpNetConnectOpts = {
    host,
    port: Number(url.port || (isTls ? 8883 : 1883)),
    lookup: (_hostname, _options, found) => process.nextTick(found, null, addresses),
    autoSelectFamily: true,
  };
  const socket = isTls
    ? tls.connect({
        ...options,
        servername: net.isIP(host) ? undefined : host,
        rejectUnauthorized: true,
        ca: broker.ca,
        cert: broker.certificate,
        key: broker.privateKey,
      })
    : net.connect(options);
  return socket.setNoDelay(true);
}

/** The socket as a stream of whole packets of bounded size. While nobody takes them, the socket is not read. */
export function packetStream(socket: net.Socket): Duplex {
  const cutter = new PacketCutter();
  const stream = new Duplex({
    read: () => void socket.resume(),
    writev: (pieces, done) =>
      void socket.write(Buffer.concat(pieces.map(({ chunk }) => chunk as Buffer)), done),
    final(done) {
      // A socket that is closed with bytes unread is reset, and the broker might lose the last ack.
      socket.removeAllListeners('data').once('close', () => stream.destroy());
      socket.resume().end(done);
    },
    destroy(error, done) {
      socket.destroy();
      done(error);
    },
  });
  socket.on('data', (chunk: Buffer) => {
    try {
      for (const packet of cutter.cut(chunk)) if (!stream.push(packet)) socket.pause();
    } catch (error) {
      stream.destroy(error as Error);
    }
  });
  socket.on('error', (error) => {
    const isCutShort =
      socket instanceof tls.TLSSocket && !socket.authorized && codeOf(error) === 'ECONNRESET';
    stream.destroy(
      isCutShort
        ? new BrokerError('The broker hung up in the TLS handshake: its port may have no TLS')
        : error,
    );
  });
  // What has arrived is read first: the last packet may say why the broker left.
  socket.on('end', () => stream.push(null));
  return stream.on('end', () => setImmediate(() => stream.destroy()));
}
