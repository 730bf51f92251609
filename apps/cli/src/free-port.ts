import { once } from 'node:events';
import { createServer, type AddressInfo } from 'node:net';

/** Listens briefly, and returns the port that was bound. Throws if the address is unavailable. */
export async function tryListening(host: string, port: number): Promise<number> {
  const server = createServer((socket) => socket.destroy()).listen(port, host);
  await once(server, 'listening');
  const address = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return address.port;
}

/** A loopback port that nothing listens on: the preferred one if it is free. */
export function freePort(preferred = 0): Promise<number> {
  return tryListening('127.0.0.1', preferred).catch(() => tryListening('127.0.0.1', 0));
}
