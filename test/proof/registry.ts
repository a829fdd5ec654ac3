// An npm registry on loopback, with made-up packages.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { tempDir } from '../support/machine.ts';

export async function startRegistry(names: string[]) {
  const tarballs = new Map(names.map((name) => [name, pack(name)]));
  const requests: string[] = [];
  const server = createServer(({ url = '' }, response) => {
    requests.push(url);
    const name = url.split('/')[1]!;
    if (!tarballs.has(name)) return void response.writeHead(404).end('{}');
    const { version, resolved, integrity } = entryOf(name);
    const versions = { [version]: { name, version, dist: { tarball: resolved, integrity } } };
    response.end(
      url.endsWith('.tgz') ? tarballs.get(name) : JSON.stringify({ name, versions, 'dist-tags': { latest: version } }),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;

  function entryOf(name: string) {
    const integrity = `sha512-${createHash('sha512').update(tarballs.get(name)!).digest('base64')}`;
    return { version: '1.0.0', resolved: `http://${host}/${name}/-/${name}-1.0.0.tgz`, integrity };
  }

  /** The files of a project that depends on these. */
  function project(wanted: string[], more: object = {}) {
    const listed = (some: string[]) => Object.fromEntries(some.map((name) => [name, '1.0.0']));
    const own = { name: 'shop', dependencies: listed(wanted), ...more };
    const all = [...wanted, ...Object.keys((more as { devDependencies?: object }).devDependencies ?? {})].sort();
    const packages = { '': own, ...Object.fromEntries(all.map((name) => [`node_modules/${name}`, entryOf(name)])) };
    const json = (value: object) => `${JSON.stringify(value, null, 2)}\n`;
    return {
      '.npmrc': `registry=http://${host}/\n`,
      'package.json': json(own),
      'package-lock.json': json({ name: 'shop', lockfileVersion: 3, requires: true, packages }),
    };
  }

  return { host, requests, project, close: () => server.close().closeAllConnections() };
}

function pack(name: string) {
  const folder = tempDir();
  mkdirSync(join(folder, 'package'));
  writeFileSync(join(folder, 'package/package.json'), JSON.stringify({ name, version: '1.0.0' }));
  writeFileSync(join(folder, 'package/index.js'), `module.exports = '${name}';\n`);
  return execFileSync('tar', ['-czf', '-', '-C', folder, 'package']);
}
