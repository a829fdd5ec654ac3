import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { expect, it } from '@jest/globals';
import { cutOff } from '../../simulator/http/cut-off.ts';

async function connected() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const client = connect((server.address() as AddressInfo).port, '127.0.0.1');
  const [[socket]] = await Promise.all([once(server, 'connection'), once(client, 'connect')]);
  server.close();
  return { client: client.resume(), socket };
}

it('resets an open connection', async () => {
  const { client, socket } = await connected();
  cutOff(socket);
  expect(await once(client, 'error')).toMatchObject([{ code: 'ECONNRESET' }]);
});

it('closes one that is shutting down, with no error', async () => {
  const { socket } = await connected();
  cutOff(socket.end());
  expect(await once(socket, 'close')).toEqual([false]);
});
