import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import type { startCli } from '../support/cli.ts';

const TEST_FILE = "it('adds tax', () => {\n  expect(total()).toBe(110);\n});\n";

/** A repository's files, and a fix to them that a guard holds. */
export const GUARDED = { 'price.js': 'old\n', 'price.test.js': TEST_FILE };
export const SKIPPING = { 'price.js': 'fixed\n', 'price.test.js': TEST_FILE.replace('it(', 'it.skip(') };

export async function linkOf(cli: ReturnType<typeof startCli>) {
  return (await cli.printed(/Your inbox: (\S+)\n/))[1];
}

/** Not `fetch`, which will not send a Host of our choosing. A body makes it a POST. */
export async function send(url: string | URL, body?: unknown, headers = {}) {
  const isPost = body !== undefined;
  const options = { method: isPost ? 'POST' : 'GET', headers: { 'content-type': 'application/json', ...headers } };
  const [response] = await once(
    request(url, options).end(typeof body === 'string' ? body : JSON.stringify(body)),
    'response',
  );
  return { status: response.statusCode, headers: response.headers, text: await text(response) };
}
