/**
 * A program for `node -e` that starts a command inside a closed network. It is an ordinary HTTP proxy on the inner
 * loopback, and asks the host's proxy for a tunnel to each destination. It decides nothing, so the command gains
 * nothing by going around it.
 *
 * Its arguments are the host's socket, the services to offer on the inner loopback as JSON, and the command. NO_PROXY is empty,
 * so that a refused loopback address is named too. Hence it looks on the inner loopback first, for a test's own server.
 */
export const BRIDGE = String.raw`
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const http = require('node:http');
const net = require('node:net');
const { constants } = require('node:os');

const [socketPath, services, program, ...args] = process.argv.slice(1);
const forwarded = JSON.parse(services);
const ignore = () => {};

async function inside(host, port) {
  const socket = net.connect({ host: host.replace(/[[\]]/g, ''), port, allowHalfOpen: true });
  await once(socket, 'connect');
  return { status: 200, socket };
}

async function outside(host, port) {
  const request = http.request({ socketPath, method: 'CONNECT', path: host + ':' + port, agent: false }).end();
  const [response, socket, head] = await once(request, 'connect');
  socket.allowHalfOpen = true;
  socket.on('error', ignore).unshift(head);
  return { status: response.statusCode, socket };
}

function reach(host, port) {
  const mayBeInside = /^(localhost|127\.[\d.]+|0\.0\.0\.0|\[::1\])$/.test(host);
  return mayBeInside ? inside(host, port).catch(() => outside(host, port)) : outside(host, port);
}

function splice(a, b) {
  a.on('error', () => b.destroy()).pipe(b);
  b.on('error', () => a.destroy()).pipe(a);
}

async function tunnel({ url }, client, head) {
  const at = url.lastIndexOf(':');
  const { status, socket } = await reach(url.slice(0, at), Number(url.slice(at + 1)));
  client.write('HTTP/1.1 ' + status + ' ' + http.STATUS_CODES[status] + '\r\n\r\n');
  if (status === 200) socket.write(head);
  splice(client, socket);
}

async function relay(request, response) {
  const { hostname, port, pathname, search } = new URL(request.url);
  const { status, socket } = await reach(hostname, Number(port || 80));
  if (status === 403) return void socket.pipe(response.writeHead(status));
  // A status of ours would pass for the server's own, and a wrong address for an outage to wait out.
  if (status !== 200) return void [socket, response].forEach((end) => end.destroy());
  const headers = Object.fromEntries(Object.entries(request.headers).filter(([name]) => !name.startsWith('proxy-')));
  const options = { method: request.method, path: pathname + search, headers, createConnection: () => socket };
  const onward = http.request(options, (answer) => {
    response.writeHead(answer.statusCode, answer.rawHeaders).flushHeaders();
    answer.on('error', () => response.destroy()).pipe(response);
  });
  response.on('close', () => socket.destroy());
  request.pipe(onward.on('error', () => response.destroy()));
}

async function forward(client, { host, port }) {
  client.on('error', ignore);
  const { status, socket } = await outside(host, port);
  if (status === 200) return splice(client, socket);
  socket.destroy();
  client.destroy();
}

function fail(error) {
  console.error('bridge: ' + error.message);
  process.exit(1);
}

async function main() {
  for (const service of forwarded) {
    const server = net.createServer({ allowHalfOpen: true }, (client) => forward(client, service).catch(() => client.destroy()));
    // A port below 1024 cannot be opened. The proxy still leads there.
    await once(server.listen(service.port, service.host === '[::1]' ? '::1' : '127.0.0.1'), 'listening').catch(ignore);
  }
  const proxy = http
    .createServer({ requestTimeout: 0 }, (request, response) => relay(request, response).catch(() => response.destroy()))
    .on('connect', (request, client, head) => tunnel(request, client.on('error', ignore), head).catch(() => client.destroy()));
  await once(proxy.listen(0, '127.0.0.1'), 'listening');

  const address = 'http://127.0.0.1:' + proxy.address().port;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(https?|all|no)_proxy$/i.test(name)));
  for (const name of ['http_proxy', 'https_proxy', 'HTTP_PROXY', 'HTTPS_PROXY']) env[name] = address;
  spawn(program, args, { env, stdio: 'inherit' })
    .on('error', fail)
    .on('exit', (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
}

main().catch(fail);
`;
