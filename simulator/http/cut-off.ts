import type { Socket } from 'node:net';

/** Resetting a socket that is shutting down fails and leaves its handle unclosed, and Node then spins for ever at exit. */
export function cutOff(socket: Socket): void {
  if (socket.writableEnded) socket.destroy();
  else socket.resetAndDestroy();
}
