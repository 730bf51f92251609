// Stands between the service and a server on loopback, to make the faults that a network has.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';

export async function startProxy(firstPort) {
  let targetPort = firstPort;
  let hanging = false;
  const links = new Set();

  const stall = (link) => {
    link.client.unpipe(link.server).pause();
    link.server.unpipe(link.client).pause();
    link.flowing = false;
  };
  const flow = (link) => {
    link.client.pipe(link.server);
    link.server.pipe(link.client);
    link.flowing = true;
  };
  const end = (link) => {
    link.client.destroy();
    link.server.destroy();
    links.delete(link);
  };

  const listener = createServer((client) => {
    const link = { client, server: connect(targetPort, '127.0.0.1'), flowing: false, lost: false };
    links.add(link);
    // On a stalled link, neither side hears that the other has closed.
    for (const socket of [link.client, link.server])
      socket.on('error', () => undefined).on('close', () => link.flowing && end(link));
    if (!hanging) flow(link);
  }).listen(0, '127.0.0.1');
  await once(listener, 'listening');

  return {
    port: listener.address().port,
    /** Nothing passes, on old or new connections, and none is closed. */
    hang() {
      hanging = true;
      links.forEach(stall);
    },
    /** Ends a hang. What was held back arrives. */
    resume() {
      hanging = false;
      for (const link of links) {
        if (link.lost || link.flowing) continue;
        if (link.client.destroyed || link.server.destroyed) end(link);
        else flow(link);
      }
    },
    /** The open connections go silent for good, as when a host vanishes. New ones work, and go to `port`. */
    split(port = targetPort) {
      targetPort = port;
      for (const link of links) stall(Object.assign(link, { lost: true }));
    },
    async close() {
      links.forEach(end);
      await new Promise((resolve) => listener.close(resolve));
    },
  };
}
