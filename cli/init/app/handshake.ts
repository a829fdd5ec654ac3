// The pages on loopback that send the browser to GitHub, and take it back with a code.
import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { type Environment, githubEndpoints } from '../../../core/api/endpoints.ts';
import { isGitHubError } from '../../../core/api/github-error.ts';
import { messageOf } from '../../../core/basics/errors.ts';
import { convertManifest, registrationUrl, siteUrl, type CreatedApp } from '../../../github/auth/manifest.ts';
import { listen, type Route, type RouteResponse } from '../../../webhooks/server.ts';
import { createLog } from '../../../worker/log.ts';
import { warn } from '../../terminal/output.ts';
import { manifestOf, type AppWishes } from './manifest.ts';
import { problemPage, startPage } from './pages.ts';

interface HandshakeOptions {
  wishes: AppWishes;
  port: number;
  env: Environment;
  /** Runs before the browser is sent on. */
  keep: (app: CreatedApp) => void;
}

interface Handshake {
  /** Holds the `state`, so only who has the link can take part. */
  url: string;
  created: Promise<CreatedApp>;
  close: () => Promise<void>;
}

const START_AGAIN =
  "If GitHub's settings list the App, delete it there. Then start again from the link in your terminal.";
const FOREIGN = problemPage(
  403,
  'This link is not from this set-up',
  'Nothing was stored. Open the link that pr-shepherd printed in your terminal.',
);

export async function startHandshake({ wishes, port, env, keep }: HandshakeOptions): Promise<Handshake> {
  const endpoints = githubEndpoints(env);
  const state = randomBytes(24).toString('hex');
  const tag = randomBytes(3).toString('hex');
  let finish: (app: CreatedApp) => void;
  const created = new Promise<CreatedApp>((resolve) => (finish = resolve));
  // GitHub hands the key over once, so it is held until it has been stored, and a reload asks for nothing.
  let conversion: Promise<CreatedApp> | undefined;
  let isKept = false;

  const guarded =
    (answer: (query: URLSearchParams) => RouteResponse | Promise<RouteResponse>): Route =>
    async (request: IncomingMessage) => {
      const query = new URL(request.url ?? '/', server.url).searchParams;
      const given = Buffer.from(query.get('state') ?? '');
      const isOurs = given.length === state.length && timingSafeEqual(given, Buffer.from(state));
      return isOurs ? answer(query) : FOREIGN;
    };

  function start(): RouteResponse {
    const manifest = manifestOf(wishes, siteUrl(endpoints), `${server.url}/created`, tag);
    return startPage(wishes, registrationUrl(endpoints, wishes.organization, state), manifest);
  }

  async function convert(query: URLSearchParams): Promise<RouteResponse> {
    const code = query.get('code');
    if (!code) return problemPage(400, 'GitHub sent no code', 'Start again from the link in your terminal.');
    try {
      const app = await (conversion ??= convertManifest(code, env).catch(forget));
      if (!isKept) keep(app);
      isKept = true;
      finish(app);
      return { status: 303, body: app.installUrl, headers: { location: app.installUrl, 'cache-control': 'no-store' } };
    } catch (error) {
      const [cause, mend] = isGitHubError(error, 'not-found', 'invalid')
        ? ['GitHub does not know this code: it works once, within an hour.', START_AGAIN]
        : [messageOf(error), 'Reload this page to try again.'];
      warn(`The App's key has not been stored. ${cause} The browser says how to go on.`);
      return problemPage(502, "The App's key has not been stored", cause, mend);
    }
  }

  function forget(error: unknown): never {
    conversion = undefined;
    throw error;
  }

  const server = await listen(
    { host: '127.0.0.1', port },
    { '/start': { method: 'GET', answer: guarded(start) }, '/created': { method: 'GET', answer: guarded(convert) } },
    createLog({ env, to: 'stderr' }),
  );
  return { url: `${server.url}/start?state=${state}`, created, close: () => server.close() };
}
