import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';

const LINGER_MS = 10_000;

/**
 * For a request that is refused before all of its body has come. Closing a socket with unread data resets it, and
 * a client that is still writing would see a broken pipe instead of the answer. So the rest is read and dropped.
 */
export function lingerAfterAnswer({ complete, socket }: IncomingMessage): void {
  if (complete) return;
  socket.destroySoon = () => endAndLinger(socket);
}

export function endAndLinger(socket: Socket): void {
  socket.end();
  setTimeout(() => socket.destroy(), LINGER_MS).unref();
}
