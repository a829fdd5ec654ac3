import { readFile } from 'node:fs/promises';
import type { IncomingMessage } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { z } from 'zod';
import type { Environment } from '../../../core/api/endpoints.ts';
import { messageOf } from '../../../core/basics/errors.ts';
import { parseJson } from '../../../github/transport/exchange.ts';
import { listenOnLoopback, readBody } from '../loopback.ts';
import { REPORT_FILES } from '../report/files.ts';
import { parseSettings } from '../settings.ts';
import type { Store } from '../store.ts';
import type { Target } from '../target.ts';
import { objectionTo } from './guard.ts';
import { Runner } from './runner.ts';
import { formView, type ListView, runView } from './views.ts';

const MAX_BODY_BYTES = 16 * 1024;
const HEADERS = {
  'content-security-policy': "default-src 'self'; img-src data:; base-uri 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'cache-control': 'no-store',
};

/** The page chooses between the simulator and the confirmed repository. It has no way to name another. */
const startRequest = z.strictObject({ real: z.boolean().default(false), settings: z.unknown().default({}) });

interface Options {
  store: Store;
  folder: string;
  port: number;
  target: Target | undefined;
  env: Environment;
}

interface PageResponse {
  status: number;
  type: string;
  body: string;
}

const json = (value: unknown, status = 200): PageResponse => ({
  status,
  type: 'application/json',
  body: JSON.stringify(value),
});
const refusal = (status: number, error: string): PageResponse => json({ error }, status);

export async function startDashboard({
  store,
  folder,
  port,
  target,
  env,
}: Options): Promise<{ url: string; close(): Promise<void> }> {
  const assets = await loadAssets();
  const runner = new Runner(env);

  async function start(request: IncomingMessage): Promise<PageResponse> {
    const { data } = startRequest.safeParse(parseJson(await readBody(request, MAX_BODY_BYTES)));
    if (!data) return refusal(400, 'Send an object with no keys but "settings" and "real".');
    if (data.real && !target)
      return refusal(403, 'To use a real repository, start the dashboard with --repo and --confirm.');
    const settings = parseSettings(data.settings);
    if (runner.isBusy) return refusal(409, 'A run is under way. Wait for it, or stop it.');
    return json({ id: await runner.start({ folder, settings, target: data.real ? target : undefined }) }, 201);
  }

  function show(id: number, file: string | undefined): PageResponse {
    const record = store.read(id);
    if (!record) return refusal(404, `There is no run ${id}.`);
    if (file === undefined) return json(runView(record));
    const body = REPORT_FILES.get(file)?.(record);
    return body === undefined
      ? refusal(404, 'There is no such file.')
      : { status: 200, type: file.endsWith('.csv') ? 'text/csv' : 'text/plain', body };
  }

  async function route(request: IncomingMessage): Promise<PageResponse> {
    const objection = objectionTo(request);
    if (objection) return refusal(403, objection);
    const line = `${request.method} ${request.url?.split('?')[0]}`;
    const [, id, file] = /^GET \/api\/runs\/(\d{1,9})(?:\/([\w.]+))?$/.exec(line) ?? [];
    if (id) return show(Number(id), file);
    switch (line) {
      case 'GET /api/form':
        return json(formView(target));
      case 'GET /api/runs':
        return json({ runs: store.runs(), ownRunId: runner.runId } satisfies ListView);
      case 'POST /api/runs':
        return start(request).catch((error: unknown) => refusal(400, messageOf(error)));
      case 'POST /api/stop':
        await runner.stop();
        return json({});
      default:
        return assets.get(line) ?? refusal(404, 'There is no such page.');
    }
  }

  const listener = await listenOnLoopback(port, '--port', async (request, response) => {
    const { status, type, body } = await route(request).catch((error: unknown) => refusal(500, messageOf(error)));
    response.writeHead(status, { ...HEADERS, 'content-type': `${type}; charset=utf-8` }).end(body);
  });
  return {
    url: `http://127.0.0.1:${listener.port}/`,
    async close() {
      listener.close();
      await runner.stop();
    },
  };
}

/** The script is bundled with Chart.js from node_modules, so the page loads nothing from the network. */
async function loadAssets(): Promise<Map<string, PageResponse>> {
  const path = (name: string): string => fileURLToPath(new URL(`page/${name}`, import.meta.url));
  const { outputFiles } = await build({ entryPoints: [path('main.ts')], bundle: true, format: 'esm', write: false });
  return new Map([
    ['GET /', { status: 200, type: 'text/html', body: await readFile(path('index.html'), 'utf8') }],
    ['GET /style.css', { status: 200, type: 'text/css', body: await readFile(path('style.css'), 'utf8') }],
    ['GET /main.js', { status: 200, type: 'text/javascript', body: outputFiles[0]?.text ?? '' }],
  ]);
}
